{# Parameters: measure, risk or rate; round, from 1; previous, the step that this round narrows. #}
{% if round == 1 %}
-- Purpose: one round of the search for a Miettinen-Nurminen score limit. Let m be the Lagrange multiplier that
-- fixes the difference at d. The restricted estimates then have a closed form, and the score chi-square is
-- m * (observed - d), which grows with m. A round tries 31 points of ln(m) in [low, low + width] and keeps the
-- part with the root.
-- One row: one side of one pair.
{% else %}
-- Purpose: round {{ round }} of the same search. One row: one side of one pair.
{% endif %}
SELECT pair_key, side, x1, t1, x0, t0, critical, tried.width / 32 AS width,
    tried.low + tried.width / 32 * count(*) FILTER (WHERE critical > m * (x1 / t1 - x0 / t0)
{% if measure == "risk" %}
        - (t1 + m - sqrt(greatest((t1 + m) * (t1 + m) - 4 * m * x1, 0))) / 2
        - (t0 - m - sqrt(greatest((t0 - m) * (t0 - m) + 4 * m * x0, 0))) / 2) AS low
{% else %}
        - m * (x1 / (t1 + m) - x0 / greatest(t0 - m, 1e-100))) AS low
{% endif %}
FROM (SELECT *, exp(low + width / 32 * point) AS m FROM {{ previous }} CROSS JOIN search_points) AS tried
GROUP BY pair_key, side, x1, t1, x0, t0, critical, tried.low, tried.width
