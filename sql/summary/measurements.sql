{# Parameters: design. #}
{% from "core/records.sql" import from_records %}
-- Purpose: the values whose decimals the statistics follow. One row: one value{{ " of one parameter" if design.parameter_keys }}.
{% for sql in design.measured %}
{{ "UNION ALL " if not loop.first }}SELECT DISTINCT {# -#}
  {% for factor in design.by if "by" ~ (design.by.index(factor) + 1) in design.parameter_keys %}{{ factor.label_sql() }} AS by{{ design.by.index(factor) + 1 }}, {% endfor %}
  {{- loop.index }} AS measured, abs({{ sql }}) AS size
{{ from_records(scope) }}
{% endfor %}
