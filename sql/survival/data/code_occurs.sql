{# Parameters: scope; code, the status variable; value. #}
{% from "core/records.sql" import from_all_records %}
-- Purpose: find out whether a status code occurs anywhere in the dataset.
-- One row: a record that has it, if there is one.
SELECT 1 AS present
{{ from_all_records(scope) }}
WHERE {{ code.sql }} = {{ value | literal }}
LIMIT 1
