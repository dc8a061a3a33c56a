{# Purpose: the level and the sort number of a Factor, for one record or subject. #}
{% from "core/values.sql" import as_text, truth_as_number %}

{# A format as CASE branches. `results` has what each of its entries gives, as SQL. A missing value meets no branch. #}
{% macro branches(format, variable, results) -%}
{% set is_text = variable.kind == "text" %}
{% set value = truth_as_number(variable.sql) if variable.kind == "boolean" else variable.sql %}
{% set value = "upper(" ~ value ~ ")" if format.ignores_case and is_text else value %}
{% set ordered = "encode(%s)" if is_text else "%s" %}
{% for entry in format.entries %}
  {% if entry.values | length == 1 %} WHEN {{ value }} = {{ entry.values[0] | plain_literal }} THEN {{ results[loop.index0] }}
  {%- elif entry.values %} WHEN {{ value }} IN ({{ entry.values | map("plain_literal") | join(", ") }}) THEN {{ results[loop.index0] }}
  {%- endif %}
{% endfor %}
{% for entry in format.entries %}
  {% set result = results[loop.index0] %}
  {% for span in entry.ranges %}
    {% set also = joiner(" AND ") %}
    {{- " WHEN " }}
    {%- if span.low is not none %}{{ also() }}{{ ordered % value }} {{ ">" if span.excludes_low else ">=" }} {{ ordered % (span.low | plain_literal) }}{% endif %}
    {%- if span.high is not none %}{{ also() }}{{ ordered % value }} {{ "<" if span.excludes_high else "<=" }} {{ ordered % (span.high | plain_literal) }}{% endif %}
    {%- if span.low is none and span.high is none %}{{ value }} IS NOT NULL{% endif %} THEN {{ result }}
  {%- endfor %}
{% endfor %}
{% for entry in format.entries %}
  {% if entry.other %} WHEN {{ value }} IS NOT NULL THEN {{ results[loop.index0] }}{% endif %}
{% endfor %}
{%- endmacro %}

{# The branch for a missing value, if the format gives it the label of some real values. #}
{% macro missing_branch(format, variable, results) -%}
{% for entry in format.entries %}
  {% if entry.holds_missing %} WHEN {{ variable.sql }} IS NULL THEN {{ results[loop.index0] }}{% endif %}
{% endfor %}
{%- endmacro %}

{# The `label` or the `first` value of the format's entry, else the value as text, else `missing` unless that is none. #}
{% macro level(factor, attribute, missing) -%}
{% set format, variable = factor.format, factor.variable %}
{% set text = as_text(variable.sql, variable.kind) %}
{% set otherwise = text if missing is none else "coalesce(" ~ text ~ ", " ~ (missing | literal) ~ ")" %}
{% set results = format.entries | map(attribute=attribute) | map("literal") | list if format else [] %}
{% if not format or format.keeps_values(attribute) and variable.kind == "text" -%}
{{ otherwise }}
{%- else -%}
CASE{{ missing_branch(format, variable, results) if missing is not none }}{{ branches(format, variable, results) }} ELSE {{ otherwise }} END
{%- endif %}
{%- endmacro %}

{# Each entry's number, from `numbers`. A value outside the format has none. #}
{% macro numbered(format, variable, numbers) -%}
{% set results = numbers | map("plain_literal") | list %}
CASE{{ missing_branch(format, variable, results) }}{{ branches(format, variable, results) }} END
{%- endmacro %}

{% macro sort_value(factor) -%}
{% set order = factor.order or factor.variable %}
{% if factor.format and not factor.order -%}
{{ numbered(factor.format, factor.variable, range(1, factor.format.entries | length + 1)) }}
{%- elif order.kind == "number" -%}
{{ order.sql }}
{%- elif factor.order -%}
dense_rank() OVER (ORDER BY {{ "encode(" ~ order.sql ~ ")" if order.kind == "text" else order.sql }} NULLS FIRST)
{%- endif %}
{%- endmacro %}
