{# Parameters: scope; by. #}
{% from "core/by.sql" import by_columns %}
{% from "core/records.sql" import from_records %}
-- Purpose: the values of `by` in the selected records.
-- One row: one selected record.
SELECT 1 AS record{{ by_columns(by) }}
{{ from_records(scope) }}
