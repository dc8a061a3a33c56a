{# Parameters: contrasts, their numbers. #}
-- Purpose: the ties, on which an exact rank test is conditional. One row: one distinct value of one contrast.
SELECT contrast, CAST(sum(frequency) AS BIGINT) AS subjects
FROM ranks WHERE contrast IN ({{ contrasts | literals }})
GROUP BY contrast, mean_rank
ORDER BY contrast, mean_rank
