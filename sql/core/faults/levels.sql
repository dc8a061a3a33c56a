{# Parameters: scope; factor; of_subjects, whether it is ADSL's and not the records'. #}
{% from "core/records.sql" import from_records, where %}
{% from "core/values.sql" import relation %}
-- Purpose: the levels that a factor has where the spec uses it, to find one that is spelt in two ways. One row: one level.
SELECT DISTINCT {{ factor.label_sql() }} AS level
{% if of_subjects %}
FROM {{ relation(scope.adsl) }}{{ where([scope.population.sql] if scope.population and scope.population.of_subjects else []) }}
{% else %}
{{ from_records(scope) }}
{% endif %}
