{# Parameters: group; levels; of_events and of_censoring, the variables that hold the reasons. #}
{% from "survival/macros.sql" import curve_of %}
{% from "core/values.sql" import alphabetical %}
-- Purpose: count the reasons for which follow-up ended. `outcome` is 0 for censoring, 1 for the event, 2 for any other.
-- One row: one reason for one outcome in one group. A missing reason is '', and comes last.
WITH described AS (
    SELECT
        {{ curve_of(group, levels) }} AS curve,
        least(cause, 2) AS outcome,
        coalesce(CASE WHEN cause = 0 THEN {{ of_censoring.alias }} ELSE {{ of_events.alias }} END, '') AS reason,
        CASE WHEN cause = 0 THEN {{ of_censoring.order_alias }} ELSE {{ of_events.order_alias }} END AS reason_sort
    FROM complete_records
)
SELECT curve, outcome, reason, count(*) AS n
FROM described
GROUP BY curve, outcome, reason
ORDER BY reason = '', min(reason_sort) NULLS LAST, {{ alphabetical("reason") }}, outcome, curve
