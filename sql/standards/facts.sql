-- Purpose: the supplement's rows for each dataset, with `--` in a name replaced by the dataset's prefix.
{# Parameters: none. #}
-- One row: a row of the supplement, for one dataset that it covers.
SELECT
    domain_id,
    fact.* EXCLUDE (id, domain, variable),
    replace(fact.variable, '--', domains.domain) AS variable,
    fact.domain = domains.domain AS names_domain,
    -- The sponsor's word counts before ours, then the more specific row, then the later one.
    row_number() OVER (
        PARTITION BY domain_id
        ORDER BY sponsor, fact.domain IS NOT DISTINCT FROM domains.domain, NOT starts_with(fact.variable, '--'), entry
    ) AS weight
FROM supplement_variables AS fact
JOIN domains USING (id)
WHERE fact.domain IS NULL OR fact.domain IN (domains.domain, upper(domains.class)) OR (fact.domain = 'CUSTOM' AND is_custom)
