-- Purpose: what changed from each version of a standard to the next one that was loaded.
{# Parameters: none. #}
-- One row: a dataset or variable added or removed, or one attribute changed.
{% set attributes = ["label", "type", "role", "core", "max_length"] %}
WITH pairs AS (
    SELECT standard, id AS new_id, version AS to_version, lag(id) OVER earlier AS old_id, lag(version) OVER earlier AS from_version
    FROM versions
    WINDOW earlier AS (PARTITION BY standard ORDER BY id)
    QUALIFY old_id IS NOT NULL
),

dataset_pairs AS (
    SELECT new_id, domain, old.domain_id AS old_domain, new.domain_id AS new_domain, old.domain_label AS was, new.domain_label AS now
    FROM (SELECT new_id, domains.* FROM pairs JOIN domains ON id = old_id WHERE domain <> '--') AS old
    FULL JOIN (SELECT new_id, domains.* FROM pairs JOIN domains ON id = new_id WHERE domain <> '--') AS new
        USING (new_id, domain)
),

shared AS (
    FROM dataset_pairs WHERE old_domain IS NOT NULL AND new_domain IS NOT NULL
),

variable_pairs AS (
    SELECT
        new_id, domain, variable, old.allowed AS was_allowed, new.allowed AS is_allowed
{% for attribute in attributes %}
        , CAST(old.{{ attribute }} AS TEXT) AS old_{{ attribute }}, CAST(new.{{ attribute }} AS TEXT) AS new_{{ attribute }}
{% endfor %}
    FROM (SELECT new_id, completed.* FROM shared JOIN completed ON domain_id = old_domain WHERE allowed) AS old
    FULL JOIN (SELECT new_id, completed.* FROM shared JOIN completed ON domain_id = new_domain WHERE allowed) AS new
        USING (new_id, domain, variable)
),

changes AS (
    SELECT
        new_id, domain, CAST(NULL AS TEXT) AS variable,
        CASE WHEN old_domain IS NULL THEN 'added' WHEN new_domain IS NULL THEN 'removed' ELSE 'label' END AS change,
        was, now
    FROM dataset_pairs
    WHERE old_domain IS NULL OR new_domain IS NULL OR was <> now
    UNION ALL
    SELECT new_id, domain, variable, CASE WHEN is_allowed THEN 'added' ELSE 'removed' END, old_label, new_label
    FROM variable_pairs
    WHERE was_allowed IS NULL OR is_allowed IS NULL
{% for attribute in attributes %}
    UNION ALL
    SELECT new_id, domain, variable, '{{ attribute }}', old_{{ attribute }}, new_{{ attribute }}
    FROM variable_pairs
    WHERE was_allowed AND is_allowed AND old_{{ attribute }} IS DISTINCT FROM new_{{ attribute }}
{% endfor %}
)

SELECT standard, from_version, to_version, domain, variable, change, was, now
FROM changes
JOIN pairs USING (new_id)
ORDER BY new_id, domain, variable NULLS FIRST, change
