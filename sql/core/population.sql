{# Parameters: scope. #}
{% from "core/records.sql" import subject_columns %}
{% from "core/values.sql" import relation %}
-- Purpose: the variables that the records take from ADSL. One row: one subject.
SELECT {{ subject_columns(scope) }}
FROM {{ relation(scope.adsl) }}
