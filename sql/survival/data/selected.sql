{# Parameters: scope; roles, the variables of time and status; variables, all the others; in_by_group, conditions. #}
{% from "core/records.sql" import from_records %}
-- Purpose: give the variables of the analysis fixed names and types. A formatted variable becomes its labels.
-- One row: one selected record.
SELECT
{% for variable in variables %}
    {{ variable.sql }} AS {{ variable.alias }},
  {% if variable.ordered %}
    {{ variable.sort_sql }} AS {{ variable.alias }}_order,
  {% endif %}
{% endfor %}
{% for role, variable in roles.items() %}
    {{ variable.sql if variable else "CAST(NULL AS DOUBLE)" }} AS {{ role }}{{ "," if not loop.last }}
{% endfor %}
{{ from_records(scope, in_by_group) }}
