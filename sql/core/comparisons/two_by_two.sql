{# Parameters: source, `pairs` or `stratum_pairs`. #}
-- Purpose: x1 of t1 subjects in the column against x0 of t0 in the control, with the Mantel-Haenszel weight.
-- One row: one pair{{ " in one stratum that has subjects of both arms" if source != "pairs" }}.
SELECT pair_key, x1, t1, x0, t0, t1 + t0 AS total, t1 * t0 / (t1 + t0) AS weight
FROM (
    SELECT pair_key, CAST(n1 AS DOUBLE) AS x1, CAST(denom1 AS DOUBLE) AS t1, CAST(n0 AS DOUBLE) AS x0, CAST(denom0 AS DOUBLE) AS t0
    FROM {{ source }} WHERE denom1 > 0 AND denom0 > 0
) AS counted
