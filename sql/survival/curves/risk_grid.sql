{# Parameters: groups, their positions; compared_times, the step with their counts. #}
{% from "survival/macros.sql" import from_here %}
-- Purpose: set the groups' risk sets side by side, for the rank tests.
-- One row: one group at one time at which anybody in the stratum has an event of any cause.
WITH stratum_times AS (
    SELECT stratum, time, sum(events + competing) AS failures FROM {{ compared_times }} GROUP BY stratum, time
),
filled AS (
    SELECT
        stratum_times.stratum,
        stratum_times.time,
        stratum_times.failures,
        curves.curve,
        coalesce(counts.events, 0) AS events,
        coalesce(counts.competing, 0) AS competing,
        coalesce(counts.leaving, 0) AS leaving
    FROM stratum_times
    CROSS JOIN (VALUES {% for g in groups %}({{ g }}){{ ", " if not loop.last }}{% endfor %}) AS curves (curve)
    LEFT JOIN {{ compared_times }} AS counts
        ON counts.stratum = stratum_times.stratum
        AND counts.time = stratum_times.time
        AND counts.curve = curves.curve
),
summed AS (
    SELECT *, sum(leaving) OVER {{ from_here("stratum, curve", "time") }} AS at_risk FROM filled
)
SELECT stratum, time, curve, events, competing, at_risk FROM summed WHERE failures > 0 AND at_risk > 0
