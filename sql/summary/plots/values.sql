{# Purpose: expressions and clauses that the plots of a summary share. #}

{# A result's first columns, from the step `cells`. #}
{% macro group_columns(design) -%}
{% for key in design.group_keys %}nullif({{ key }}, '') AS {{ key }}, {% endfor %}cells.column_label
{%- endmacro %}

{# A record's value as a multiple of its limit, if it is of one of these tests. #}
{% macro multiple(parameter, codes, value, limit) -%}
CASE WHEN {{ parameter.sql }} IN ({{ codes | literals }}) THEN times_limit({{ value.sql }}, {{ limit.sql }}) END
{%- endmacro %}
