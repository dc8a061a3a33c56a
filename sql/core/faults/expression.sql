{# Parameters: scope; sql, a user's expression; of_subjects, whether it reads ADSL and not the records. #}
{% from "core/records.sql" import from_all_records %}
-- Purpose: learn the type of an expression, and let the engine find any fault in it. One row: there are none.
SELECT {{ sql }} AS value
{{ "FROM " ~ (scope.adsl.library | name) ~ "." ~ (scope.adsl.name | name) if of_subjects else from_all_records(scope) }}
LIMIT 0
