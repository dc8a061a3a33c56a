-- Purpose: what accounts for each raw variable. The mapping sheet has the first word, also when it says "not submitted".
{# Parameters: none. #}
-- One row: a variable of a raw dataset. `accounted_by` is NULL if it is not submitted.
WITH mapped AS (
    SELECT r.dataset, r.variable, bool_or(m.submitted) AS submitted
    FROM guide_raw AS r
    JOIN guide_mapping AS m ON m.variable = upper(r.variable) AND coalesce(m.dataset, r.dataset) = r.dataset
    GROUP BY r.dataset, r.variable
),
defined AS (
    SELECT variable AS name FROM define_variables
    UNION SELECT upper(value) FROM define_where WHERE variable = 'QNAM' OR variable LIKE '%TESTCD'
),
submitted AS (
    SELECT variable AS name FROM study_variables
    UNION SELECT upper(value) FROM study_values WHERE variable = 'QNAM' OR variable LIKE '%TESTCD'
)
SELECT r.dataset, r.variable, r.label, r.kind,
    CASE
        WHEN m.submitted THEN 'mapping sheet'
        WHEN NOT m.submitted THEN NULL
        WHEN d.name IS NOT NULL OR qualified.name IS NOT NULL THEN 'define.xml'
        -- The EDC's own variables have names such as SUBJECT, which prose uses in another sense.
        WHEN bare.name IS NOT NULL AND r.kind = 'collected' THEN 'define.xml'
        WHEN s.name IS NOT NULL THEN 'datasets'
    END AS accounted_by
FROM guide_raw AS r
LEFT JOIN mapped AS m ON m.dataset = r.dataset AND m.variable = r.variable
LEFT JOIN defined AS d ON d.name = upper(r.variable)
LEFT JOIN submitted AS s ON s.name = upper(r.variable)
LEFT JOIN guide_mentions AS qualified ON qualified.name = r.dataset || '.' || upper(r.variable)
LEFT JOIN guide_mentions AS bare ON bare.name = upper(r.variable)
ORDER BY encode(r.dataset), r.place
