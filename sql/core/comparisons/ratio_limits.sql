{# Parameters: previous, the step with the ratios; z, the normal quantile. #}
-- Purpose: a ratio's confidence limits, symmetric on the log scale. There are none without a variance. One row: one pair.
SELECT pair_key, estimate, estimate / factor AS lower_limit, estimate * factor AS upper_limit
FROM (SELECT pair_key, estimate, exp({{ z | literal }} * sqrt(nullif(log_variance, 0))) AS factor FROM {{ previous }}) AS ratios
