-- Purpose: drop the findings of our own rules that a brought rule with the same id also reports.
--   Two findings are the same if they are about one record or variable, or if either is about the whole dataset.
-- Parameters: overlaps (own, brought, by_variable).
-- One row: one finding.
WITH pairs AS (
    SELECT * FROM (VALUES
{% for pair in overlaps %}
        ({{ [pair.own, pair.brought, pair.by_variable] | literals }}){{ "," if not loop.last }}
{% endfor %}
    ) AS pairs (own, brought, by_variable)
),
reported AS (
    SELECT pairs.own, pairs.by_variable, found.dataset, found.variable, found.record
    FROM every_finding AS found
    JOIN pairs ON pairs.brought = found.rule
)
SELECT found.*
FROM every_finding AS found
LEFT JOIN (SELECT DISTINCT own FROM reported WHERE dataset = 'STUDY') AS study ON study.own = found.rule
LEFT JOIN (
    SELECT own, dataset, count(*) - count(record) AS about_whole, count(CASE WHEN NOT by_variable THEN 1 END) AS about_records
    FROM reported GROUP BY own, dataset
) AS whole ON whole.own = found.rule AND whole.dataset = found.dataset
LEFT JOIN (SELECT DISTINCT own, dataset, record FROM reported WHERE NOT by_variable) AS records
    ON records.own = found.rule AND records.dataset = found.dataset AND records.record = found.record
LEFT JOIN (SELECT DISTINCT own, dataset, variable FROM reported WHERE by_variable) AS variables
    ON variables.own = found.rule AND variables.dataset = found.dataset AND variables.variable = found.variable
WHERE study.own IS NULL AND records.own IS NULL AND variables.own IS NULL
    AND (whole.own IS NULL OR (whole.about_whole = 0 AND (found.record IS NOT NULL OR whole.about_records = 0)))
