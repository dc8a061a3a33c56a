{# Parameters: cause; has_entry; strata. #}
{% from "survival/macros.sql" import count_of, up_to %}
-- Purpose: cut time into slots. Each runs from one event time of a stratum to just before the next, and a stratum's
--   first time opens one too. A record is at risk at the events of its own slot and earlier ones, back to its entry.
-- One row: one time at which a record of the stratum ends or starts.
WITH counted AS (
    SELECT stratum, time, {{ count_of("cause = " ~ cause) }} AS tied, {{ count_of("cause >= 0") }} AS leaving
{% if has_entry %}
    FROM (
        SELECT stratum, time, cause FROM design_rows
        UNION ALL
        SELECT stratum, entry, -1 FROM design_rows
    ) AS ends
{% else %}
    FROM design_rows
{% endif %}
    GROUP BY stratum, time
),
marked AS (
    SELECT counted.*, tied > 0 OR time = earliest AS opens_slot
    FROM counted
    JOIN (SELECT stratum, min(time) AS earliest FROM counted GROUP BY stratum) AS firsts ON firsts.stratum = counted.stratum
)
SELECT
    *,
    CAST(sum(CASE WHEN opens_slot THEN 1 ELSE 0 END) OVER {{ up_to(none, "stratum, time" if strata else "time") }} AS INTEGER) AS slot
FROM marked
