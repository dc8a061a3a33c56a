{# Parameters: scope; variable. #}
{% from "core/records.sql" import from_all_records %}
-- Purpose: whether a text variable has one value besides blanks, which then mean no. One row: the dataset.
SELECT count(DISTINCT {{ variable.sql }}) = 1 AS is_flag
{{ from_all_records(scope, "LEFT JOIN") }}
