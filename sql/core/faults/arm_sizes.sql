{# Parameters: none. #}
-- Purpose: the arms that there are, to check the spec's names against. One row: one arm.
SELECT arm, count(DISTINCT USUBJID) AS subjects
FROM arms LEFT JOIN population USING (arm)
GROUP BY arm, column_order
ORDER BY column_order
