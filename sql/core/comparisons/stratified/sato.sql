{# Parameters: z, the normal quantile. #}
-- Purpose: the Mantel-Haenszel risk difference, per 100, with limits from Sato's variance. One row: one pair.
SELECT pair_key, 100 * difference AS estimate, 100 * se AS se,
    100 * greatest(-1, difference - {{ z | literal }} * se) AS lower_limit,
    100 * least(1, difference + {{ z | literal }} * se) AS upper_limit
FROM (
    SELECT pair_key, excess / weight AS difference, sqrt(greatest(excess / weight * p + q, 0)) / weight AS se
    FROM (
        SELECT pair_key, sum(weight) AS weight, sum((x1 * t0 - x0 * t1) / total) AS excess,
            sum((t1 * t1 * x0 - t0 * t0 * x1 + t1 * t0 * (t0 - t1) / 2) / (total * total)) AS p,
            sum((x1 * (t0 - x0) + x0 * (t1 - x1)) / (2 * total)) AS q
        FROM two_by_two GROUP BY pair_key
    ) AS sums
) AS estimates
