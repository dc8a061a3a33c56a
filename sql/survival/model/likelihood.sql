{% from "survival/macros.sql" import linear %}
-- Purpose: the log partial likelihood, its score and its information.
--   The information sums (x - centre)(x - centre)' over every risk set. Its x x' part is one aggregate over records,
--   and the rest one over steps, so no running sum needs p * p columns.
-- One row: the only one. `lost` counts risk sets whose sum vanished in rounding.
-- Parameters: beta; terms; pairs, the entries (j, k) of the matrix that are wanted.
WITH over_records AS (
    SELECT
{% for j, k in pairs %}
        sum(exposure_0 * x_{{ j }} * x_{{ k }}) AS information_{{ j }}_{{ k }},
{% endfor %}
        count(*) AS records
    FROM exposures
),
over_steps AS (
    SELECT
{% for j in terms %}
        sum(share * centre_{{ j }}) AS score_{{ j }},
{% endfor %}
{% for j, k in pairs %}
        sum(centre_{{ j }} * (mass_{{ k }} - mass_0 * centre_{{ k }}) + mass_{{ j }} * centre_{{ k }}) AS information_{{ j }}_{{ k }},
{% endfor %}
        sum(CASE WHEN chance > 0 THEN share * ln(chance) ELSE 0 END) AS loglik,
        count(*) FILTER (WHERE share > 0 AND chance = 0) AS lost
    FROM model_steps
)
SELECT
{% for j in terms %}
    total_{{ j }} - over_steps.score_{{ j }} AS score_{{ j }},
{% endfor %}
{% for j, k in pairs %}
    over_records.information_{{ j }}_{{ k }} - over_steps.information_{{ j }}_{{ k }} AS information_{{ j }}_{{ k }},
{% endfor %}
    {{ linear(beta, "total", terms) }} + over_steps.loglik AS loglik,
    lost
FROM over_records
CROSS JOIN over_steps
CROSS JOIN event_totals
