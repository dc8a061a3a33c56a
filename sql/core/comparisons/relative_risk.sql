{# Parameters: none. #}
-- Purpose: the Mantel-Haenszel relative risk, and Greenland and Robins's variance of its logarithm. For one stratum they
-- are the plain ratio and Wald's variance. One row: one pair whose ratio is neither 0 nor infinite.
SELECT pair_key, r / s AS estimate, spread / (r * s) AS log_variance
FROM (
    SELECT pair_key, sum(x1 * t0 / total) AS r, sum(x0 * t1 / total) AS s,
        sum((t1 * t0 * (x1 + x0) - x1 * x0 * total) / (total * total)) AS spread
    FROM two_by_two GROUP BY pair_key
) AS sums
WHERE r > 0 AND s > 0
