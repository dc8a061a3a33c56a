{# Purpose: what a row sorts on, and whether it passes a threshold, as aggregates over its cells. #}
{% from "occurrence/macros.sql" import is_at %}

{# The cells of single arms, or nothing if all are. `others` are further labels to leave out. #}
{% macro in_an_arm(columns, others=[]) -%}
{% set left_out = others + columns.pools | list + ([""] if columns.has_hidden_total else []) %}
{{ "column_label NOT IN (" ~ left_out | literals ~ ")" if left_out }}
{%- endmacro %}

{# The cells that a level sorts on. Where subjects are in several arms, the hidden total, labelled '', counts them once. #}
{% macro _sorted_cells(columns, level, others=[]) -%}
{% if level.sort_column or columns.has_hidden_total %}column_label = {{ level.sort_column | literal }}{% else %}{{ in_an_arm(columns, others) }}{% endif %}
{%- endmacro %}

{% macro sort_key(design, level) -%}
{% if level.sort == "freq" %}
  {% set cells = _sorted_cells(design.columns, level) %}
0 - sum(n){{ " FILTER (WHERE " ~ cells ~ ")" if cells }}
{%- elif level.sort == "difference" %}
  {% set all = "all_" if design.sorts_on_summed_subgroups else "" %}
0 - max(CAST({{ all }}n * {{ all }}control_denom - {{ all }}control_n * {{ all }}denom AS DOUBLE) / nullif({{ all }}denom * {{ all }}control_denom, 0)) {# -#}
FILTER (WHERE {{ _sorted_cells(design.columns, level, [design.columns.control]) }})
{%- elif level.has_sort_value %}
min(sort_value)
{%- else %}
NULL
{%- endif %}
{%- endmacro %}

{# Whether a row is a block's term at that depth, and passes its `threshold` and any on the difference. #}
{% macro passes(design, block, depth, threshold) -%}
{% set more, arms = ">=" if design.spec.inclusive else ">", in_an_arm(design.columns) %}
{{ is_at(design, block, depth) }}{{ " AND grade_row = 0" if design.ranked_grade_keys }}
{%- if threshold is not none %}
 AND bool_or({{ arms ~ " AND " if arms }}{{ "denom > 0 AND " if design.spec.inclusive }}n {{ more }} {{ "{:f}".format(threshold) }} * denom)
{%- endif %}
{%- if design.difference_threshold is not none and depth == block.terms | length %}
 AND bool_or({{ in_an_arm(design.columns, [design.columns.control]) }} AND denom * control_denom > 0
        AND n * control_denom - control_n * denom {{ more }} {{ "{:f}".format(design.difference_threshold) }} * (denom * control_denom))
{%- endif %}
{%- endmacro %}

{# Whether a row shows even without events. #}
{% macro is_always_shown(design) -%}
{% if design.ranked_grade_keys and design.sex %}CASE WHEN grade_row = 0 THEN is_declared ELSE always_shown END
{%- elif design.sex %}is_declared
{%- else %}always_shown{% endif %}
{%- endmacro %}
