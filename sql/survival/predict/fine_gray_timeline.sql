{# Parameters: beta; terms. #}
{% from "survival/macros.sql" import before, linear, small_exp, times, up_to %}
-- Purpose: the cumulative incidence 1 - exp(-H) that the Fine-Gray model predicts from Breslow's baseline, and the parts
--   of the influence function of that baseline, with the term for estimating the weights.
--   `drift` is what a unit of carried risk has taken from the baseline so far. A censoring at u lowers the weight
--   of all the risk that is `carried` by then, which gives back carried * (drift(t) - drift(u-)) / at_risk.
-- One row: one prediction at one time of a censoring group of its stratum. variance.sql describes the columns.
WITH steps AS (
    SELECT censoring_group, time, chance, hazard{% for j in terms %}, mean_{{ j }}{% endfor %}

    FROM model_steps
    JOIN model_cells ON model_cells.cell = model_steps.cell
),
competing AS (
    SELECT censoring_group, time, sum(risk * carry) AS staying FROM coefficient_influences GROUP BY censoring_group, time
),
summed AS (
    SELECT
{% for j in [0] + terms %}
        coalesce(sum({{ times("hazard", "mean", j) }}) OVER so_far, 0) AS past_{{ j }},
{% endfor %}
        coalesce(sum(hazard * chance) OVER so_far, 0) AS exposure_1,
        coalesce(sum(uncensored * hazard * chance) OVER so_far, 0) AS drift,
        coalesce(sum(uncensored * hazard * chance) OVER earlier, 0) AS drift_before,
        coalesce(sum(staying) OVER earlier, 0) / at_risk AS carried,
        censored / at_risk AS censoring_hazard,
        chance,
        hazard,
        stratum,
        curves.censoring_group AS part,
        curves.time
    FROM censoring_curves AS curves
    JOIN (SELECT DISTINCT censoring_group, stratum FROM model_cells) AS strata ON strata.censoring_group = curves.censoring_group
    LEFT JOIN steps ON steps.censoring_group = curves.censoring_group AND steps.time = curves.time
    LEFT JOIN competing ON competing.censoring_group = curves.censoring_group AND competing.time = curves.time
    WINDOW
        so_far AS {{ up_to("curves.censoring_group", "curves.time") }},
        earlier AS {{ before("curves.censoring_group", "curves.time") }}
),
followed AS (
    SELECT
        *,
        sum(carried * censoring_hazard) OVER so_far AS followed_drifting,
        sum(carried * censoring_hazard * drift_before) OVER so_far AS followed_settled,
        max(time) OVER (PARTITION BY stratum) AS last_time
    FROM summed
    WINDOW so_far AS {{ up_to("part", "time") }}
)
SELECT
    followed.*,
{% for j in terms %}
    x_{{ j }} * past_0 - past_{{ j }} AS gradient_{{ j }},
{% endfor %}
    drift * followed_drifting - followed_settled AS exposure_2,
    curve,
    1 - {{ small_exp("-ratio * past_0") }} AS estimate,
    ratio * {{ small_exp("-ratio * past_0") }} AS slope,
    hazard > 0 OR time = last_time AS is_shown
FROM followed
JOIN (SELECT *, exp{{ linear(beta, "x", terms) }} AS ratio FROM prediction_profiles) AS profiles
    ON profiles.stratum = followed.stratum
