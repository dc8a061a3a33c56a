{# Parameters: measure, risk or rate; z, the normal quantile. #}
{% set x, t = ("n", "denom") if measure == "risk" else ("cases", "years") %}
-- Purpose: pose each confidence limit as a lower limit of x1/t1 - x0/t0. The upper one is minus the lower with the
-- arms swapped. `low` and `width` bound a score search.
-- `critical` is the chi-square value to reach{{ ", times Miettinen and Nurminen's N / (N - 1)" if measure == "risk" }}.
-- One row: one side of one pair.
SELECT
    pair_key, side, x1, t1, x0, t0,
{% if measure == "risk" %}
    {{ (z * z) | literal }} * (t1 + t0) / (t1 + t0 - 1) AS critical, CAST(-2 AS DOUBLE) AS low, 8 + ln(t1 + t0) AS width
{% else %}
    {{ (z * z) | literal }} AS critical, ln(least(t1, t0)) - 16 AS low, ln(t0 / least(t1, t0)) + 16 AS width
{% endif %}
FROM (
    SELECT
        pair_key, side,
        CAST(CASE side WHEN 1 THEN {{ x }}1 ELSE {{ x }}0 END AS DOUBLE) AS x1, CAST(CASE side WHEN 1 THEN {{ t }}1 ELSE {{ t }}0 END AS DOUBLE) AS t1,
        CAST(CASE side WHEN 1 THEN {{ x }}0 ELSE {{ x }}1 END AS DOUBLE) AS x0, CAST(CASE side WHEN 1 THEN {{ t }}0 ELSE {{ t }}1 END AS DOUBLE) AS t0
    FROM pairs
    CROSS JOIN (VALUES (1), (-1)) AS sides (side)
    WHERE {{ t }}1 > 0 AND {{ t }}0 > 0
) AS posed
