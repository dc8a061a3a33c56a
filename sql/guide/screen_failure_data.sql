-- Purpose: where the data of screen failures lie.
{# Parameters: `study`. #}
-- One row: a dataset that holds any.
WITH records AS (
{% for domain in study.subject_domains %}
    SELECT _dataset AS dataset, USUBJID AS usubjid FROM {{ study.rows(domain.name, "USUBJID") }} AS source
    {{ "UNION ALL" if not loop.last }}
{% endfor %}
)
SELECT dataset
FROM records
WHERE usubjid IN (SELECT usubjid FROM guide_subjects WHERE screen_failure)
GROUP BY dataset
ORDER BY encode(dataset)
