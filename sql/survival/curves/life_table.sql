{# Parameters: column_times, the step with the counts of each curve. #}
{% from "survival/macros.sql" import from_here %}
-- Purpose: the risk sets of each group, over all strata. Those censored at a time are still at risk at it.
-- One row: one time at which somebody in a group leaves.
SELECT
    curve,
    time,
    sum(events) AS events,
    sum(competing) AS competing,
    sum(sum(leaving)) OVER {{ from_here("curve", "time") }} AS at_risk
FROM {{ column_times }}
GROUP BY curve, time
