{# Parameters: none. #}
-- Purpose: Pearson's chi-square, without a continuity correction. One row: one pair whose subjects are not all alike.
SELECT pair_key, power(CAST(n1 * denom0 - n0 * denom1 AS DOUBLE), 2) * (denom1 + denom0)
    / denom1 / denom0 / (n1 + n0) / (denom1 + denom0 - n1 - n0) AS statistic
FROM pairs WHERE n1 + n0 > 0 AND n1 + n0 < denom1 + denom0
