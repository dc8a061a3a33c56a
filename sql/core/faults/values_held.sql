{# Parameters: scope; variables, pairs of a variable and, if it is ADSL's, the variable as ADSL has it. #}
{% from "core/records.sql" import dataset, from_all_records %}
{% from "core/values.sql" import relation %}
-- Purpose: the values that the data has, to check a spec's against. One row: one value of one variable.
{% for variable, in_adsl in variables %}
  {% set sql = (in_adsl or variable).sql %}
SELECT {{ loop.index0 }} AS variable, {{ "value" if variable.kind == "text" else "CAST(NULL AS TEXT)" }} AS text,
    {{ "value" if variable.kind == "number" else "CAST(NULL AS DOUBLE)" }} AS number
FROM (
    SELECT DISTINCT {{ sql }} AS value
  {% if in_adsl %}
    FROM {{ relation(scope.adsl) }}
  {% elif variable.origin == "data" %}
    FROM {{ dataset(scope) }}
  {% else %}
    {{ from_all_records(scope, "LEFT JOIN") | indented_sql }}
  {% endif %}
) AS held
WHERE value IS NOT NULL
{{ "UNION ALL" if not loop.last }}
{% endfor %}
