-- Purpose: variables that hold no value. Each part of a split domain is judged by itself; a dataset without records is not.
{# Parameters: none. #}
-- One row: such a variable. `core` is NULL unless a standard was given.
WITH described AS (
    SELECT dataset, variable, min(label) AS label FROM define_variables GROUP BY dataset, variable
),
in_standard AS (
    SELECT domain, variable, min(core) AS core FROM reference_variables GROUP BY domain, variable
)
SELECT v.dataset AS domain, v.position AS variable_order, v.variable, coalesce(v.label, d.label) AS label,
    s.records AS observations, r.core
FROM study_variables AS v
JOIN study_datasets AS s ON s.dataset = v.dataset
LEFT JOIN described AS d ON d.dataset = v.dataset AND d.variable = v.variable
LEFT JOIN in_standard AS r ON r.domain = v.standard_domain AND r.variable = v.variable
WHERE v.populated = 0 AND s.records > 0
ORDER BY encode(v.dataset), v.position
