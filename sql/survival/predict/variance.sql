{# Parameters: risks and influences, their positions. #}
{% from "survival/macros.sql" import after, up_to %}
-- Purpose: the standard error of a prediction at every time, as the root of the summed squares of the subjects' influences.
--   At time t a subject's influence is slope(t) times the sum of two parts:
--     through the baseline: settled + drift(t) * drifting once it has left, and -sum of exposure_k(t) * risk_k until then;
--     through the coefficients: the sum of gradient_m(t) * influence_m.
--   Multiplied out, the squares need only running sums over time within each `part` of the subjects.
-- One row: one prediction at an event time, or at the last time of its stratum.
WITH by_time AS (
    SELECT
        sum(settled * settled) AS settled_settled,
        sum(settled * drifting) AS settled_drifting,
        sum(drifting * drifting) AS drifting_drifting,
{% for m in influences %}
        sum(settled * influence_{{ m }}) AS settled_{{ m }},
        sum(drifting * influence_{{ m }}) AS drifting_{{ m }},
{% endfor %}
{% for k in risks %}
{% for l in risks if l <= k %}
        sum(risk_{{ k }} * risk_{{ l }}) AS risks_{{ k }}_{{ l }},
{% endfor %}
{% for m in influences %}
        sum(risk_{{ k }} * influence_{{ m }}) AS mixed_{{ k }}_{{ m }},
{% endfor %}
{% endfor %}
        curve, part, time
    FROM prediction_subjects
    GROUP BY curve, part, time
),
coefficients AS (
    SELECT
{% for m in influences %}
{% for n in influences if n <= m %}
        sum(influence_{{ m }} * influence_{{ n }}) AS covariance_{{ m }}_{{ n }},
{% endfor %}
{% endfor %}
        count(*) AS subjects
    FROM coefficient_influences
),
by_part AS (
    SELECT
        timeline.curve,
        timeline.time,
        estimate,
        slope,
        is_shown,
        coalesce(
            sum(settled_settled) OVER gone + 2 * drift * sum(settled_drifting) OVER gone
            + drift * drift * sum(drifting_drifting) OVER gone
{% for m in influences %}
            + 2 * gradient_{{ m }} * (sum(settled_{{ m }}) OVER gone + drift * sum(drifting_{{ m }}) OVER gone)
{% endfor %}
        , 0) + coalesce(0
{% for k in risks %}
{% for l in risks if l <= k %}
            + {{ 1 if k == l else 2 }} * exposure_{{ k }} * exposure_{{ l }} * (sum(risks_{{ k }}_{{ l }}) OVER present)
{% endfor %}
            - 2 * exposure_{{ k }} * (0{% for m in influences %} + gradient_{{ m }} * sum(mixed_{{ k }}_{{ m }}) OVER present{% endfor %})
{% endfor %}
        , 0) AS through_baseline,
        0
{% for m in influences %}
            + gradient_{{ m }} * (0{% for n in influences if n <= m %} + {{ 1 if m == n else 2 }} * covariance_{{ m }}_{{ n }} * gradient_{{ n }}{% endfor %})
{% endfor %}
        AS through_coefficients
    FROM prediction_timeline AS timeline
    CROSS JOIN coefficients
    LEFT JOIN by_time ON by_time.curve = timeline.curve AND by_time.part = timeline.part AND by_time.time = timeline.time
    WINDOW
        gone AS {{ up_to("timeline.curve, timeline.part", "timeline.time") }},
        present AS {{ after("timeline.curve, timeline.part", "timeline.time") }}
)
SELECT
    curve,
    time,
    least(max(estimate), 1) AS estimate,
    max(slope) * sqrt(greatest(sum(through_baseline) + max(through_coefficients), 0)) AS se,
    FALSE AS is_final
FROM by_part
WHERE is_shown
GROUP BY curve, time
