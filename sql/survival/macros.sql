{# Purpose: the small expressions that the survival templates share. Terms count from 1; term 0 is the constant 1. #}

{# The sum of each coefficient times the column `prefix`_j, a line for each. #}
{% macro linear(coefficients, prefix, terms) -%}
({% for j in terms %}{{ "\n    + " if not loop.first }}{{ coefficients[j - 1] | literal }} * {{ prefix }}_{{ j }}{% endfor %})
{%- endmacro %}

{# The columns `prefix`_j, as a list. #}
{% macro numbered(prefix, terms) -%}
{% for j in terms %}{{ prefix }}_{{ j }}{{ ", " if not loop.last }}{% endfor %}
{%- endmacro %}

{# `value` times the column `prefix`_j. #}
{% macro times(value, prefix, j) -%}
{{ value }}{{ " * " ~ prefix ~ "_" ~ j if j }}
{%- endmacro %}

{# The sum over the terms of `left`_j * `right`_j. #}
{% macro dot(left, right, terms) -%}
({% for j in terms %}{{ " + " if not loop.first }}{{ left }}_{{ j }} * {{ right }}_{{ j }}{% endfor %})
{%- endmacro %}

{# A count as a double: sums of integers have another type on every engine, and their products overflow. #}
{% macro count_of(condition=none) -%}
CAST(count(*){{ " FILTER (WHERE " ~ condition ~ ")" if condition }} AS DOUBLE)
{%- endmacro %}

{# Frames of running sums. Each starts at one end: Spark takes quadratic time on a frame that runs to the end. #}
{% macro up_to(partition, order) -%}
({{ "PARTITION BY " ~ partition ~ " " if partition }}ORDER BY {{ order }} ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW)
{%- endmacro %}

{% macro before(partition, order) -%}
({{ "PARTITION BY " ~ partition ~ " " if partition }}ORDER BY {{ order }} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
{%- endmacro %}

{% macro from_here(partition, order) %}{{ up_to(partition, order ~ " DESC") }}{% endmacro %}

{% macro after(partition, order) %}{{ before(partition, order ~ " DESC") }}{% endmacro %}

{# exp() that cannot underflow, which is an error in PostgreSQL. #}
{% macro small_exp(exponent) -%}
exp(greatest({{ exponent }}, -200))
{%- endmacro %}

{# The position of a record's group among `levels`. #}
{% macro curve_of(group, levels) -%}
{% if group -%}
CASE {{ group.alias }}{% for level in levels %} WHEN {{ level | literal }} THEN {{ loop.index }}{% endfor %} END
{%- else -%}
1
{%- endif %}
{%- endmacro %}

{# A term's value in a row of `source`, before any function of time. #}
{% macro term_value(term, source) -%}
{% if term.level is none -%}
({{ source }}.{{ term.column.alias }} - {{ term.centre | literal }})
{%- else -%}
CAST(CASE WHEN {{ source }}.{{ term.column.alias }} = {{ term.level | literal }}
{%- if term.within %} AND {{ source }}.{{ term.within.column.alias }} = {{ term.within.level | literal }}{% endif %} THEN 1 ELSE 0 END AS DOUBLE)
{%- endif %}
{%- endmacro %}

{# The key of a block's slot. It sorts as the slots do. #}
{% macro cell_key(block, slot, shared_slots) -%}
{{ "CAST(" ~ block ~ " AS BIGINT) * 4294967296 + " if shared_slots }}{{ slot }}
{%- endmacro %}
