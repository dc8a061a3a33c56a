{# Parameters: none. #}
-- Purpose: the curves, in order.
-- One row: one time of a curve.
SELECT curve, time, estimate, se, lower_limit, upper_limit FROM curve_limits ORDER BY curve, time
