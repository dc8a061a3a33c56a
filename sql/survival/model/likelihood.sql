{# Parameters: beta; terms; shared_slots; pairs, the entries (j, k) of the matrix that are wanted. #}
{% from "survival/macros.sql" import linear %}
-- Purpose: the log partial likelihood, its score and its information.
--   Over the events, the score sums x - S1 / S0, and the information S2 / S0 - (S1 / S0)(S1 / S0)'.
--   The sum of S2 / S0 is that of x x' over the records, each weighted by its expected events. So no running sum
--   needs p * p columns.
-- One row: the only one. `lost` counts risk sets whose sum vanished in rounding.
SELECT
{% for j in terms %}
    total_{{ j }} - means_{{ j }} AS score_{{ j }},
{% endfor %}
{% for j, k in pairs %}
    s2_{{ j }}_{{ k }} - squared_means_{{ j }}_{{ k }} AS information_{{ j }}_{{ k }},
{% endfor %}
    {{ linear(beta, "total", terms) }} + log_chances AS loglik,
    lost
FROM (
    SELECT
{% for j, k in pairs %}
        sum(exposure_0 * x_{{ j }} * x_{{ k }}) AS s2_{{ j }}_{{ k }}{{ "," if not loop.last }}
{% endfor %}
    FROM exposures
) AS over_records
CROSS JOIN (
    SELECT
{% for j in terms %}
        sum(share * mean_{{ j }}) AS means_{{ j }},
{% endfor %}
{% for j, k in pairs %}
{% if shared_slots %}
        sum(mean_{{ j }} * (mass_{{ k }} - mass_0 * mean_{{ k }}) + mass_{{ j }} * mean_{{ k }}) AS squared_means_{{ j }}_{{ k }},
{% else %}
        sum(share * mean_{{ j }} * mean_{{ k }}) AS squared_means_{{ j }}_{{ k }},
{% endif %}
{% endfor %}
        sum(CASE WHEN chance > 0 THEN share * ln(chance) ELSE 0 END) AS log_chances,
        count(*) FILTER (WHERE share > 0 AND chance = 0) AS lost
    FROM model_steps
) AS over_steps
CROSS JOIN event_totals
