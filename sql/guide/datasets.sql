-- Purpose: the datasets of the submission, and those that define.xml describes without data.
{# Parameters: none. #}
-- One row: a dataset. `records` is NULL if it is absent or cannot be read.
WITH described AS (
    SELECT dataset, min(domain) AS domain, min(label) AS label, min(known_class) AS class,
        bool_or(has_no_data) AS has_no_data, bool_or(non_standard) AS non_standard
    FROM define_datasets
    GROUP BY dataset
),
in_standard AS (
    SELECT domain, min(domain_label) AS label FROM reference_variables GROUP BY domain
),
joined AS (
    SELECT coalesce(s.dataset, d.dataset) AS dataset,
        coalesce(s.domain, CASE WHEN d.dataset LIKE 'SUPP%' THEN d.dataset ELSE d.domain END, d.dataset) AS domain,
        coalesce(d.label, s.label) AS label,
        coalesce(s.class, d.class) AS class,
        s.records, s.problem,
        s.dataset IS NOT NULL AS submitted,
        coalesce(d.has_no_data, FALSE) AS has_no_data,
        coalesce(d.non_standard, FALSE) AS non_standard
    FROM study_datasets AS s
    FULL JOIN described AS d ON d.dataset = s.dataset
)
SELECT j.dataset, j.domain, coalesce(j.label, r.label) AS label, j.class, j.records, j.problem, j.submitted, j.has_no_data,
    -- CDISC leaves the letters X, Y and Z to sponsors.
    j.non_standard OR substr(j.dataset, 1, 1) IN ('X', 'Y', 'Z') AS custom
FROM joined AS j
LEFT JOIN in_standard AS r ON r.domain = j.domain
ORDER BY encode(j.dataset)
