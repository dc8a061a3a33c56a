{# Parameters: terms; keys. #}
{% from "survival/macros.sql" import from_here, times %}
-- Purpose: Efron's sums over each risk set, S0 of the risks and S1 of risk * x, less a fraction of its tied events.
-- One row: one cell, for each of its slot's events.
WITH by_cell AS (
    SELECT
{% for j in [0] + terms %}
        sum({{ times("risk", "x", j) }}) AS leaving_{{ j }},
        sum({{ times("risk", "x", j) }}) FILTER (WHERE is_event) AS failing_{{ j }},
{% endfor %}
        cell
    FROM scored_records
    GROUP BY cell
),
whole_sets AS (
    SELECT
        model_cells.*
{% for j in [0] + terms %}
        , coalesce(sum(leaving_{{ j }}) OVER later, 0) AS present_{{ j }}, coalesce(failing_{{ j }}, 0) AS failing_{{ j }}
{% endfor %}
    FROM model_cells
    LEFT JOIN by_cell ON by_cell.cell = model_cells.cell
    WINDOW later AS {{ from_here("block" if keys, "model_cells.cell") }}
)
SELECT
    whole_sets.*,
    present_0 - coalesce(fraction, 0) * failing_0 AS s0,
{% for j in terms %}
    present_{{ j }} - coalesce(fraction, 0) * failing_{{ j }} AS s1_{{ j }},
{% endfor %}
    coalesce(fraction, 0) AS fraction,
    least(tied, 1) AS repeats
FROM whole_sets
LEFT JOIN efron_fractions ON efron_fractions.slot = whole_sets.slot
