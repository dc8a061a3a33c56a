{# Parameters: scope; in_by_group, conditions. #}
{% from "core/records.sql" import from_records, subject_id %}
-- Purpose: find out whether a subject has several records, as when no parameter of ADTTE was chosen.
-- One row: the only one.
SELECT count({{ subject_id(scope) }}) - count(DISTINCT {{ subject_id(scope) }}) AS extra_records
{{ from_records(scope, in_by_group) }}
