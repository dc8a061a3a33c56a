{# Parameters: none. #}
-- Purpose: the quartiles of the Kaplan-Meier curves, with Brookmeyer and Crowley's limits, by SAS's rules.
--   Where a curve is flat at the level, the quartile is the middle of that stretch; if it ends there, there is none.
--   The limits span the event times whose pointwise limits hold the level, up to the next event time.
-- One row: one quartile of one group.
WITH found AS (
    SELECT
        curve,
        percentile,
        -- The margin allows for rounding in the product.
        min(time) FILTER (WHERE 100 * estimate <= 100 - percentile + 1e-9) AS reached,
        min(time) FILTER (WHERE 100 * estimate < 100 - percentile - 1e-9) AS passed,
        min(time) FILTER (WHERE 100 - percentile BETWEEN 100 * lower_limit AND 100 * upper_limit) AS first_inside,
        max(time) FILTER (WHERE 100 - percentile BETWEEN 100 * lower_limit AND 100 * upper_limit) AS last_inside
    FROM curve_limits
    CROSS JOIN (VALUES (25), (50), (75)) AS quartiles (percentile)
    GROUP BY curve, percentile
)
SELECT
    found.curve,
    found.percentile,
    (found.reached + found.passed) / 2 AS estimate,
    found.first_inside AS lower_limit,
    min(later.time) AS upper_limit
FROM found
LEFT JOIN curve_limits AS later ON later.curve = found.curve AND later.time > found.last_inside AND later.estimate > 0
GROUP BY found.curve, found.percentile, found.reached, found.passed, found.first_inside
ORDER BY found.curve, found.percentile
