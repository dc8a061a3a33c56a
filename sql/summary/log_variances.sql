{# Parameters: none. #}
-- Purpose: the variance of the logarithms, where all values are positive. One row: one variable in one cell.
SELECT block, cell, CASE WHEN min(value) = max(value) THEN 0
    ELSE sum(frequency * power(ln(CASE WHEN value > 0 THEN value END) - log_mean, 2)) / (max(summaries.n) - 1) END AS log_variance
FROM ranked_values JOIN summaries USING (block, cell)
WHERE log_mean IS NOT NULL AND summaries.n > 1
GROUP BY block, cell
