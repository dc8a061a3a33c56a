{# Parameters: terms; keys. #}
{% from "survival/macros.sql" import before, from_here, times %}
-- Purpose: Fine and Gray's sums over each risk set: S0 of the weighted risks, and S1 of those times x.
--   `kept` is the part of those who had a competing event earlier, each with the weight G(t-) / G(T-).
-- One row: one cell.
SELECT
    *,
    present_0 + kept_0 AS s0,
{% for j in terms %}
    present_{{ j }} + kept_{{ j }} AS s1_{{ j }},
{% endfor %}
    tied AS repeats
FROM (
    SELECT
{% for j in [0] + terms %}
        coalesce(sum(leaving_{{ j }}) OVER later, 0) AS present_{{ j }},
        uncensored * coalesce(sum(staying_{{ j }}) OVER earlier, 0) AS kept_{{ j }},
{% endfor %}
        model_cells.*
    FROM model_cells
    LEFT JOIN (
        SELECT
{% for j in [0] + terms %}
            sum({{ times("risk", "x", j) }}) AS leaving_{{ j }},
            sum({{ times("risk * carry", "x", j) }}) AS staying_{{ j }},
{% endfor %}
            cell
        FROM scored_records
        GROUP BY cell
    ) AS by_cell ON by_cell.cell = model_cells.cell
    WINDOW
        earlier AS {{ before("block" if keys, "model_cells.cell") }},
        later AS {{ from_here("block" if keys, "model_cells.cell") }}
) AS parts
