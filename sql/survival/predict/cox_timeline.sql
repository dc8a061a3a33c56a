{# Parameters: terms; causes; betas, by cause; product_limit; jackknife. #}
{% from "survival/macros.sql" import before, linear, small_exp, up_to %}
-- Purpose: the cumulative incidence F that the cause-specific models predict, and the parts of its influence function.
--   A change in the hazard of a cause at s moves F(t) by gain(s) - F(t) * loss(s): the event gains S(s-) at once,
--   and every cause lowers S, and with it the later incidence F(t) - F(s).
-- One row: one prediction at one time of its stratum. variance.sql describes the columns.
WITH hazards AS (
    SELECT
{% for cause in causes %}
        ratio_{{ cause }} * hazard_{{ cause }} AS hazard_{{ cause }},
        ratio_{{ cause }} * chance_{{ cause }} AS jump_{{ cause }},
        chance_{{ cause }},
{% for j in terms %}
        x_{{ j }} - mean_{{ cause }}_{{ j }} AS deviation_{{ cause }}_{{ j }},
{% endfor %}
{% endfor %}
        {% for cause in causes %}{{ " + " if not loop.first }}ratio_{{ cause }} * hazard_{{ cause }}{% endfor %} AS any_hazard,
        curve, profiles.stratum, time, is_shown
    FROM (
        SELECT *{% for cause in causes %}, exp{{ linear(betas[cause], "x", terms) }} AS ratio_{{ cause }}{% endfor %} FROM prediction_profiles
    ) AS profiles
    JOIN cause_hazards ON cause_hazards.stratum = profiles.stratum
),
surviving AS (
    SELECT
        *,
{% set log_step = "CASE WHEN any_hazard < 1 THEN ln(1 - any_hazard) ELSE -200 END" if product_limit else "-any_hazard" %}
        {{ small_exp("coalesce(sum(" ~ log_step ~ ") OVER " ~ before("curve", "time") ~ ", 0)") }} AS survival_before,
        {{ "CASE WHEN any_hazard < 1 THEN 1 / (1 - any_hazard) ELSE 0 END" if product_limit and jackknife else 1 }} AS loss
    FROM hazards
),
incidence AS (
    SELECT *, sum(survival_before * hazard_1) OVER {{ up_to("curve", "time") }} AS estimate FROM surviving
),
summed AS (
    SELECT
{% for cause in causes %}
{% set gain = "(survival_before + loss * estimate)" if cause == 1 else "loss * estimate" %}
{% set offset = loop.index0 * terms | length %}
        {{ gain }} * jump_{{ cause }} AS event_gain_{{ cause }},
        loss * jump_{{ cause }} AS event_loss_{{ cause }},
        sum({{ gain }} * hazard_{{ cause }} * chance_{{ cause }}) OVER so_far AS past_gain_{{ cause }},
        sum(loss * hazard_{{ cause }} * chance_{{ cause }}) OVER so_far AS past_loss_{{ cause }},
{% for j in terms %}
        (sum({{ gain }} * hazard_{{ cause }} * deviation_{{ cause }}_{{ j }}) OVER so_far)
            - estimate * sum(loss * hazard_{{ cause }} * deviation_{{ cause }}_{{ j }}) OVER so_far AS gradient_{{ offset + j }},
{% endfor %}
{% endfor %}
        curve, stratum, time, is_shown, estimate
    FROM incidence
    WINDOW so_far AS {{ up_to("curve", "time") }}
)
SELECT
    *,
{% for cause in causes %}
    past_gain_{{ cause }} - estimate * past_loss_{{ cause }} AS exposure_{{ loop.index }},
{% endfor %}
    stratum AS part,
    -estimate AS drift,
    1 AS slope
FROM summed
