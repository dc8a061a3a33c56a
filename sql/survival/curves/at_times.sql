{# Parameters: times. #}
-- Purpose: read the curves at chosen times. As in SAS, a curve is unknown after its last time, unless nobody is left.
-- One row: one curve at one of the times.
WITH wanted AS (
    SELECT curves.curve, chosen.time
    FROM (SELECT DISTINCT curve FROM curve_limits) AS curves
    CROSS JOIN (VALUES {% for time in times %}({{ time | literal }}){{ ", " if not loop.last }}{% endfor %}) AS chosen (time)
),
spans AS (
    SELECT *, lead(time) OVER (PARTITION BY curve ORDER BY time) AS next_time FROM curve_limits
)
SELECT wanted.curve, wanted.time, spans.estimate, spans.se, spans.lower_limit, spans.upper_limit
FROM wanted
LEFT JOIN spans
    ON spans.curve = wanted.curve
    AND spans.time <= wanted.time
    AND (wanted.time < spans.next_time OR wanted.time = spans.time OR (spans.next_time IS NULL AND spans.is_final))
ORDER BY wanted.curve, wanted.time
