{# Parameters: none. #}
{% from "survival/macros.sql" import before, up_to %}
-- Purpose: the Aalen-Johansen cumulative incidence F, with Aalen's variance.
--   The variance at t sums, over earlier times s, the variance of each cause's step times the square of its effect on
--   F(t): 1 - (F(t) - F(s)) / S(s) for the event, and (F(t) - F(s)) / S(s) for competing events, with S the chance of
--   no event of any cause. Both are linear in F(t), so three running sums serve every t.
-- One row: one time of a group. `is_final` says that nobody is left, so the estimate holds for ever.
WITH surviving AS (
    SELECT
        *,
        at_risk - events - competing AS survivors,
        exp(coalesce(sum(CASE WHEN events + competing < at_risk THEN ln((at_risk - events - competing) / at_risk) END)
            OVER {{ before("curve", "time") }}, 0)) / at_risk AS step
    FROM life_table
),
incidence AS (
    SELECT
        curve,
        time,
        survivors,
        sum(step * events) OVER {{ up_to("curve", "time") }} AS estimate,
        CASE WHEN survivors > 0 THEN 1 / (step * survivors) ELSE 0 END AS inverse_survival,
{% for cause in ("events", "competing") %}
        step * step * {{ cause }} * CASE WHEN {{ cause }} > 1 THEN (at_risk - {{ cause }}) / (at_risk - 1) ELSE 1 END
            AS {{ cause }}_variance{{ "," if not loop.last }}
{% endfor %}
    FROM surviving
),
summed AS (
    SELECT
        curve,
        time,
        survivors,
        estimate,
        sum(events_variance * power(1 + estimate * inverse_survival, 2)
            + competing_variance * power(estimate * inverse_survival, 2)) OVER earlier AS constant_part,
        sum(inverse_survival * (events_variance + (events_variance + competing_variance) * estimate * inverse_survival))
            OVER earlier AS linear_part,
        sum((events_variance + competing_variance) * inverse_survival * inverse_survival) OVER earlier AS square_part
    FROM incidence
    WINDOW earlier AS {{ up_to("curve", "time") }}
)
SELECT
    curve,
    time,
    -- Rounding must not leave a curve that reaches 1 just short of it, or past it.
    CASE WHEN estimate > 1 - 1e-13 THEN 1 ELSE estimate END AS estimate,
    sqrt(greatest(constant_part - 2 * estimate * linear_part + estimate * estimate * square_part, 0)) AS se,
    survivors = 0 AS is_final
FROM summed
