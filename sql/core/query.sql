{# Parameters: scope. #}
-- Purpose: the spec's query, with values as a dataset has them: numbers are doubles, and blank text is NULL.
-- One row: one of its rows.
SELECT {% for name in scope.own_columns %}
  {%- set column, kind = name | plain_name, scope.data.variable(name).kind %}
  {%- if kind == "text" %}nullif(rtrim(CAST({{ column }} AS TEXT), ' '), '') AS {% elif kind == "number" %}CAST({{ column }} AS DOUBLE) AS {% endif %}
  {{- column }}{{ ", " if not loop.last }}
{%- else %}1 AS one{% endfor %}

FROM (
    {{ scope.query.sql | indented_sql }}
) AS queried
