{# Parameters: table; variables, whose values divide its records. #}
-- Purpose: what a dataset holds, so that the ready specs can be fitted to it. One row: one combination of values.
SELECT {% for variable in variables %}{{ variable | name }} AS {{ variable.name | upper | name }}, {% endfor %}count(*) AS records
FROM {{ table }}
{% if variables %}
GROUP BY {{ variables | map("name") | join(", ") }}
{% endif %}
