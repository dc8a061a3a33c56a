{# Parameters: design; variable, a `where` row; cell; flags, the step that it is counted from. #}
{% from "summary/values.sql" import join_cells %}
{% from "summary/trace/cell.sql" import is_cell %}
-- Purpose: the records for which subjects count in a cell. One row: one record.
SELECT USUBJID AS usubjid, record
FROM selected_records JOIN {{ flags }} USING (USUBJID, {{ design.record_keys | join(", ") }}) {{ join_cells(design) }}
WHERE {{ is_cell(design, cell) }} AND selected_records.{{ variable.column }} = 1 AND {{ flags }}.{{ variable.column }} = 1
    {{- " AND " ~ flags ~ "." ~ variable.risk_column ~ " = 1" if variable.at_risk }}
ORDER BY encode(USUBJID), record
