{# Parameters: round, from 1; previous, the step that this round narrows; z, the normal quantile. #}
{% if round == 1 %}
-- Purpose: one round of the search for a stratified Miettinen-Nurminen limit. A round tries 31 differences, delta, and
-- keeps the part in which the score reaches z. p is the likeliest risk of a stratum's first arm, given delta: the middle
-- root of p^3 + 3 b p^2 + c p + d. A stratum's variance has the factor N / (N - 1). One row: one side of one pair.
{% else %}
-- Purpose: round {{ round }} of the same search. One row: one side of one pair.
{% endif %}
SELECT pair_key, side, difference, scored.width / 32 AS width, scored.low + scored.width / 32 * count(*) FILTER (WHERE is_rejected) AS low
FROM (
    SELECT pair_key, side, difference, low, width, power(difference - delta, 2) > {{ (z * z) | literal }}
        * sum(share * share * (p * (1 - p) / t1 + (p - delta) * (1 - p + delta) / t0) * total / (total - 1)) AS is_rejected
    FROM (
        SELECT *, 2 * u * cos((pi() + acos(greatest(-1, least(1, (b * b * b - b * c / 2 + d / 2) / (u * u * u))))) / 3) - b AS p
        FROM (SELECT *, sqrt(greatest(b * b - c / 3, 1e-30)) AS u FROM (
            SELECT *, -(total + x1 + x0 + delta * (total + t1)) / (3 * total) AS b,
                (x1 + x0 + delta * (total + 2 * x1 + delta * t1)) / total AS c, -x1 * delta * (1 + delta) / total AS d
            FROM (SELECT *, low + width / 32 * point AS delta FROM {{ previous }} JOIN stratum_sides USING (pair_key, side) CROSS JOIN search_points) AS tried
        ) AS cubic) AS reduced
    ) AS restricted
    GROUP BY pair_key, side, difference, low, width, point, delta
) AS scored
GROUP BY pair_key, side, difference, scored.low, scored.width
