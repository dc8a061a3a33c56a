{# Parameters: has_entry; landmarks, the spec's own times; tolerance, relative to the time; most. #}
-- Purpose: find times that differ only by rounding, as 0.1 + 0.2 and 0.3 do.
-- One row: two neighbouring times that are almost equal; only the earliest few.
WITH all_times AS (
    SELECT time FROM selected_records
{% if has_entry %}
    UNION ALL SELECT entry FROM selected_records
{% endif %}
{% for time in landmarks %}
    UNION ALL SELECT {{ time | literal }}
{% endfor %}
),
neighbours AS (
    SELECT lag(time) OVER (ORDER BY time) AS earlier, time AS later
    FROM (SELECT DISTINCT time FROM all_times) AS distinct_times
)
SELECT earlier, later
FROM neighbours
WHERE later > earlier AND later - earlier < {{ tolerance | literal }} * abs(later)
ORDER BY later
LIMIT {{ most }}
