{# Parameters: groups, their positions. #}
{% from "survival/macros.sql" import after, before, up_to %}
-- Purpose: the scores of Gray's (1988) test, with rho = 0, and their covariance, summed over strata.
--   A group's `size` is its risk set over its chance of no event so far: how many would be there had nobody failed.
-- One row: the only one.
WITH surviving AS (
    SELECT
        *,
        exp(coalesce(sum(CASE WHEN events + competing < at_risk THEN ln((at_risk - events - competing) / at_risk) END)
            OVER {{ before("stratum, curve", "time") }}, 0)) AS survival_before
    FROM risk_grid
),
sized AS (
    SELECT
        *,
        at_risk / survival_before AS group_size,
        survival_before * (at_risk - events - competing) / at_risk AS survival,
        at_risk / survival_before * (1 - coalesce(sum(survival_before * events / at_risk)
            OVER {{ before("stratum, curve", "time") }}, 0)) AS not_yet_failed
    FROM surviving
),
pooled AS (
    SELECT
        stratum,
        time,
{% for g in groups %}
        sum(CASE WHEN curve = {{ g }} THEN group_size ELSE 0 END) / sum(group_size) AS share_{{ g }},
{% endfor %}
        sum(events) AS all_events,
        sum(group_size) AS all_size,
        sum(not_yet_failed) AS all_not_yet_failed,
        sum(sum(events) / sum(group_size)) OVER {{ up_to("stratum", "time") }} AS incidence
    FROM sized
    GROUP BY stratum, time
),
contrasted AS (
    SELECT
        sized.*,
{% for g in groups %}
        group_size * (CASE WHEN curve = {{ g }} THEN 1 ELSE 0 END - share_{{ g }}) AS contrast_{{ g }},
{% endfor %}
        all_events * not_yet_failed / all_not_yet_failed AS expected,
        all_events / nullif(all_size * (1 - incidence) + all_events, 0) AS pooled_hazard,
        CASE WHEN survival > 0 THEN (1 - incidence) / survival ELSE 0 END AS ratio,
        all_events / (all_size * group_size)
            * CASE WHEN all_events > 1 THEN 1 - (all_events - 1) / (all_size * survival_before - 1) ELSE 1 END
            AS event_variance,
        competing / (group_size * group_size)
            * CASE WHEN competing > 1 THEN (at_risk - competing) / (at_risk - 1) ELSE 1 END AS competing_variance
    FROM sized
    JOIN pooled ON pooled.stratum = sized.stratum AND pooled.time = sized.time
),
-- A step in one group also moves every score through all later risk sets.
carried AS (
    SELECT
        *
{% for g in groups %}
        , coalesce(sum(contrast_{{ g }} * pooled_hazard) OVER later, 0) AS later_{{ g }}
{% endfor %}
    FROM contrasted
    WINDOW later AS {{ after("stratum, curve", "time") }}
)
SELECT
{% for g in groups %}
    sum(events) FILTER (WHERE curve = {{ g }}) AS observed_{{ g }},
    sum(expected) FILTER (WHERE curve = {{ g }}) AS expected_{{ g }},
{% for h in groups if h <= g %}
    sum(event_variance * (contrast_{{ g }} + (1 - ratio) * later_{{ g }}) * (contrast_{{ h }} + (1 - ratio) * later_{{ h }})
        + competing_variance * ratio * ratio * later_{{ g }} * later_{{ h }}) AS covariance_{{ g }}_{{ h }},
{% endfor %}
{% endfor %}
    count(*) AS times
FROM carried
