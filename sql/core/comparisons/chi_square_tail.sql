{# Parameters: previous, the step with the statistics. #}
-- Purpose: the p-value of a chi-square on one degree of freedom, which is erfc(x). Not every engine has erfc, so this is
-- its integral by the midpoint rule, with the term for the integrand's pole; that gives 15 digits. One row: one pair.
SELECT pair_key, statistic, CASE WHEN x > 26 THEN 0 ELSE least(1,
    x * exp(-x * x) / pi() * sum(exp(-t * t) / (t * t + x * x)) + CASE WHEN x < 2 * pi() THEN 2 / (1 + exp(4 * pi() * x)) ELSE 0 END
) END AS p_value
FROM (
    SELECT pair_key, statistic, sqrt(statistic / 2) AS x, CAST(2 * point - 1 AS DOUBLE) / 4 AS t FROM {{ previous }} CROSS JOIN search_points
) AS terms
GROUP BY pair_key, statistic, x
