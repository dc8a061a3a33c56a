{# Parameters: none. #}
-- Purpose: the Mantel-Haenszel risk difference. Its lower limit is in [low, low + width]. One row: one side of one pair.
SELECT pair_key, side, difference, CAST(-1 AS DOUBLE) AS low, greatest(difference + 1, 0) AS width
FROM (SELECT pair_key, side, sum(share * (x1 / t1 - x0 / t0)) AS difference FROM stratum_sides GROUP BY pair_key, side) AS estimates
