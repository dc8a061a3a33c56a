{# Parameters: times; column_times, the step with the counts of each curve. #}
-- Purpose: the numbers at risk at chosen times, with those who leave at that very time.
-- One row: one group at one of the times.
SELECT
    counts.curve,
    chosen.time,
    CAST(sum(CASE WHEN counts.time >= chosen.time THEN leaving ELSE 0 END) AS BIGINT) AS at_risk
FROM {{ column_times }} AS counts
CROSS JOIN (VALUES {% for time in times %}({{ time | literal }}){{ ", " if not loop.last }}{% endfor %}) AS chosen (time)
GROUP BY counts.curve, chosen.time
ORDER BY counts.curve, chosen.time
