{# Parameters: terms; ties; keys. #}
{% from "survival/macros.sql" import from_here %}
-- Purpose: Cox's sums over each risk set: S0 of the risks, and S1 of risk * x. They run back from the latest time.
--   `repeats` is how often the risk set is in the likelihood. Under discrete and exact ties, tied events have their own.
-- One row: one cell.
SELECT
    model_cells.*,
    coalesce(sum(leaving_0) OVER later, 0) AS s0,
{% for j in terms %}
    coalesce(sum(leaving_{{ j }}) OVER later, 0) AS s1_{{ j }},
{% endfor %}
    {{ "tied" if ties == "breslow" else "CASE WHEN tied = 1 THEN tied ELSE 0 END" }} AS repeats
FROM model_cells
LEFT JOIN (
    SELECT
        sum(risk) AS leaving_0,
{% for j in terms %}
        sum(risk * x_{{ j }}) AS leaving_{{ j }},
{% endfor %}
        cell
    FROM scored_records
    GROUP BY cell
) AS by_cell ON by_cell.cell = model_cells.cell
WINDOW later AS {{ from_here("block" if keys, "model_cells.cell") }}
