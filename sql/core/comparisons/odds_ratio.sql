{# Parameters: none. #}
-- Purpose: the Mantel-Haenszel odds ratio, and Robins, Breslow and Greenland's variance of its logarithm. For one stratum
-- they are the plain ratio and Wald's variance. One row: one pair whose ratio is neither 0 nor infinite.
SELECT pair_key, sum(r) / sum(s) AS estimate,
    (sum(p * r) / power(sum(r), 2) + sum(p * s + (1 - p) * r) / (sum(r) * sum(s)) + sum((1 - p) * s) / power(sum(s), 2)) / 2 AS log_variance
FROM (
    SELECT pair_key, x1 * (t0 - x0) / total AS r, x0 * (t1 - x1) / total AS s, (x1 + t0 - x0) / total AS p FROM two_by_two
) AS products
GROUP BY pair_key HAVING sum(r) > 0 AND sum(s) > 0
