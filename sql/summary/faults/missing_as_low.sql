{# Parameters: row, a `where` row; variable, a number that it wants low. #}
{% from "core/records.sql" import from_records, subject_id %}
-- Purpose: the subjects with a record that meets the condition although {{ variable.name | comment }} is missing. One row: all of them.
SELECT count(DISTINCT {{ subject_id(scope) }}) AS subjects, min({{ subject_id(scope) }}) AS example
{{ from_records(scope, row.conditions | map(attribute="sql") | list + [variable.sql ~ " IS NULL"]) }}
