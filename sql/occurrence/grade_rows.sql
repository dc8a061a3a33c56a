{# Parameters: level; noun, row or column. #}
{% from "core/values.sql" import plain_grade %}
{% set grades = level.column ~ "s" %}
{% macro among(values) %}{{ plain_grade("value") }} IN ({{ values | literals }}){% endmacro %}
{% set union = joiner("UNION ALL ") %}
-- Purpose: the {{ noun }}s of grades, with Missing last. One row: one grade{{ " in one " ~ noun ~ "; a NULL rank only declares a group" if level.groups }}.
{% macro ungrouped() %}
{{ union() }}SELECT CASE WHEN value = '' THEN 1000000 ELSE {{ level.groups | length ~ " + " if level.groups }}grade_rank END AS grade_row, grade_rank, value AS grade, {# -#}
CASE value WHEN '' THEN {{ level.missing_label | literal }}{% for value, label in level.relabelled.items() %} WHEN {{ value | literal }} THEN {{ label | literal }}{% endfor %} ELSE value END AS grade_label, in_order AS always_shown
FROM {{ grades }}
  {%- set also = joiner(" AND ") %}
  {%- if level.missing_is_worst or level.groups %} WHERE {% endif %}
  {%- if level.missing_is_worst %}{{ also() }}(value <> '' OR grade_rank = 0){% endif %}
  {%- if level.groups %}{{ also() }}NOT {{ among(level.grouped_values) }}{% endif %}

{% endmacro %}
{% if level.shows_ungrouped %}
{{ ungrouped() -}}
{% endif %}
{% for label, values in level.all_groups.items() %}
  {% set number = 2000000 if label == level.total_label else loop.index %}
{{ union() }}SELECT {{ number }} AS grade_row, CAST(NULL AS BIGINT) AS grade_rank, {{ label | literal }} AS grade, {{ label | literal }} AS grade_label, TRUE AS always_shown
UNION ALL SELECT DISTINCT {{ number }}, grade_rank, {{ label | literal }}, {{ label | literal }}, TRUE FROM {{ grades }}{{ " WHERE " ~ among(values) if values is not none }}
{% endfor %}
