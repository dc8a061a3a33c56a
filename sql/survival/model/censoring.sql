{# Parameters: keys; shared_slots, whether a stratum has several blocks. #}
{% from "survival/macros.sql" import before, count_of, from_here, up_to %}
-- Purpose: Fine and Gray's G(t-), the Kaplan-Meier chance of not being censored before t.
--   As in R's cmprsk, a subject who fails at t is at risk of censoring at t, and G is 0 after a group's last time.
-- One row: one time of a censoring group, or an event time of its stratum. `spell` counts the censoring times so far.
WITH counted AS (
    SELECT censoring_group, time, {{ count_of("cause = 0") }} AS censored, {{ count_of("cause >= 0") }} AS leaving
{% if shared_slots %}
    FROM (
        SELECT censoring_group, time, cause FROM design_rows
        UNION ALL
        SELECT censoring_group, time, -1
        FROM (SELECT DISTINCT stratum, censoring_group FROM model_blocks) AS censoring_groups
        JOIN model_times ON model_times.stratum = censoring_groups.stratum AND opens_slot
    ) AS ends
{% else %}
    FROM design_rows
{% endif %}
    GROUP BY censoring_group, time
),
risk_sets AS (
    SELECT *, sum(leaving) OVER {{ from_here("censoring_group" if keys, "time") }} AS at_risk FROM counted
)
SELECT
    censoring_group,
    time,
    censored,
    greatest(at_risk, 1) AS at_risk,
    CAST(sum(CASE WHEN censored > 0 THEN 1 ELSE 0 END) OVER {{ up_to("censoring_group" if keys, "time") }} AS INTEGER) AS spell,
    least(at_risk, 1) * exp(coalesce(sum(CASE WHEN censored < at_risk THEN ln((at_risk - censored) / at_risk) END)
        OVER {{ before("censoring_group" if keys, "time") }}, 0)) AS uncensored
FROM risk_sets
