{# Parameters: level. #}
-- Purpose: the observed grades, to find those that are missing or outside the order. One row: one grade.
SELECT value, in_order, grade_rank, counted_as
FROM (
    SELECT value, in_order, grade_rank, max(nullif(value, '')) OVER (PARTITION BY grade_rank) AS counted_as FROM {{ level.column }}s
) AS placed
JOIN observed_{{ level.column }}s USING (value)
