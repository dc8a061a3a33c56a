{# Parameters: terms; shared_slots; inverse, the rows of V. #}
{% from "survival/macros.sql" import dot, linear %}
-- Purpose: the gradient of Firth's penalty, half the log determinant of the information.
--   It is half the sum over risk sets of d'Vd times d_j, where d = x - mean and V is the inverse information,
--   multiplied out into a part over records and a part over steps.
-- One row: the only one.
WITH over_records AS (
    SELECT
{% for j in terms %}
        sum({{ dot("x", "vx", terms) }} * (x_{{ j }} * exposure_0 - exposure_{{ j }})
            - 2 * x_{{ j }} * {{ dot("vx", "exposure", terms) }}) AS penalty_{{ j }}{{ "," if not loop.last }}
{% endfor %}
    FROM (
        SELECT *{% for j in terms %}, {{ linear(inverse[j - 1], "x", terms) }} AS vx_{{ j }}{% endfor %} FROM exposures
    ) AS transformed
),
over_steps AS (
    SELECT
{% for j in terms %}
{% if shared_slots %}
        sum({{ dot("mean", "vm", terms) }} * (mass_{{ j }} - mass_0 * mean_{{ j }})
            + 2 * mean_{{ j }} * {{ dot("vm", "mass", terms) }}) AS penalty_{{ j }}{{ "," if not loop.last }}
{% else %}
        sum(2 * share * mean_{{ j }} * {{ dot("vm", "mean", terms) }}) AS penalty_{{ j }}{{ "," if not loop.last }}
{% endif %}
{% endfor %}
    FROM (
        SELECT *{% for j in terms %}, {{ linear(inverse[j - 1], "mean", terms) }} AS vm_{{ j }}{% endfor %} FROM model_steps
    ) AS transformed
)
SELECT
{% for j in terms %}
    (over_records.penalty_{{ j }} + over_steps.penalty_{{ j }}) / 2 AS penalty_{{ j }}{{ "," if not loop.last }}
{% endfor %}
FROM over_records
CROSS JOIN over_steps
