{# Parameters: terms; timed; has_entry. #}
{% from "survival/macros.sql" import count_of %}
-- Purpose: list the risk sets with tied events, for the discrete and exact methods. Terms are measured from their
--   mean over the tied events. A risk set in which everybody fails says nothing, and is left out.
-- One row: one record at risk at one slot.
WITH members AS (
    SELECT
{% for j in terms %}
        {{ "shift" if j in timed else "x" }}_{{ j }} AS x_{{ j }},
{% endfor %}
        slot, tied, is_tied AND model_rows.cell = model_cells.cell AS fails
    FROM model_cells
    JOIN model_rows ON model_rows.block = model_cells.block AND model_rows.cell >= model_cells.cell
{% if has_entry %}
        AND model_rows.entry_cell < model_cells.cell
{% endif %}
    WHERE tied > 1
),
risk_sets AS (
    SELECT {% for j in terms %}avg(x_{{ j }}) FILTER (WHERE fails) AS mean_{{ j }}, {% endfor %}slot, {{ count_of() }} AS at_risk
    FROM members
    GROUP BY slot
)
SELECT {% for j in terms %}x_{{ j }} - mean_{{ j }} AS x_{{ j }}, {% endfor %}members.slot, tied, at_risk, fails
FROM members
JOIN risk_sets ON risk_sets.slot = members.slot
WHERE at_risk > tied
