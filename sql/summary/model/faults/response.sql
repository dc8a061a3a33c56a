{# Parameters: scope; variable. #}
{% from "core/records.sql" import from_records %}
-- Purpose: a value that is neither 0 nor 1, in a number that is a response by itself. One row: any one such.
SELECT {{ variable.sql }} AS other_value
{{ from_records(scope, [variable.sql ~ " NOT IN (0, 1)"]) }}
LIMIT 1
