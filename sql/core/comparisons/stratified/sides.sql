{# Parameters: none. #}
-- Purpose: pose each confidence limit as a lower limit. The upper one is minus the lower with the arms swapped.
-- One row: one side of one pair in one stratum.
SELECT pair_key, side, total, weight / sum(weight) OVER (PARTITION BY pair_key, side) AS share,
    CASE side WHEN 1 THEN x1 ELSE x0 END AS x1, CASE side WHEN 1 THEN t1 ELSE t0 END AS t1,
    CASE side WHEN 1 THEN x0 ELSE x1 END AS x0, CASE side WHEN 1 THEN t0 ELSE t1 END AS t0
FROM two_by_two CROSS JOIN (VALUES (1), (-1)) AS sides (side)
