{# Parameters: formula. #}
-- Purpose: the records used, each with its cell. One row: one record.
SELECT {{ (["USUBJID"] + formula.group_keys) | join(", ") }}, cell{% for j in range(1, formula.numbers + 1) %}, number{{ j }}{% endfor %}

FROM model_records JOIN model_cells USING ({{ formula.cell_keys | join(", ") }})
WHERE is_used
