{# Parameters: none. #}
-- Purpose: the Cochran-Mantel-Haenszel chi-square, without a continuity correction. A stratum whose subjects are all
-- alike adds nothing. One row: one pair that has some other stratum.
SELECT pair_key, power(sum((x1 * t0 - x0 * t1) / total), 2)
    / sum(weight * (x1 + x0) * (total - x1 - x0) / (total * (total - 1))) AS statistic
FROM two_by_two WHERE x1 + x0 > 0 AND x1 + x0 < total
GROUP BY pair_key
