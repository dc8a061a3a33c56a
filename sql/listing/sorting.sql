{# Purpose: the values that sort a variable that has a format, for one record. `factor` is a Factor. #}
{% from "core/factor.sql" import branches, missing_branch, numbered %}

{# A missing value has no place, and a value outside the format comes after those in it. #}
{% macro place_in_format(factor) -%}
{% set format, variable = factor.format, factor.variable %}
{% set places = range(1, format.entries | length + 1) | list %}
CASE{{ missing_branch(format, variable, places) }}{{ branches(format, variable, places) }}
{%- if not format.entries | selectattr("other") | list %} WHEN {{ variable.sql }} IS NOT NULL THEN {{ places | length + 1 }}{% endif %} END
{%- endmacro %}

{# Values that share a label are one, and what is sorted on next decides among them. #}
{% macro unless_pooled(factor) -%}
{% set format, variable = factor.format, factor.variable %}
{% if format and not factor.order and format.pools_values -%}
CASE WHEN {{ numbered(format, variable, range(1, format.entries | length + 1)) }} IS NULL THEN {{ variable.sql }} END
{%- else -%}
{{ variable.sql }}
{%- endif %}
{%- endmacro %}
