{# Purpose: how the result `cells` names a row. #}
{% from "occurrence/macros.sql" import is_at %}

{% macro row_type(design) -%}
{% if design.term_depths or design.ranked_grade_keys -%}
CASE{{ " WHEN grade_row > 0 AND grade = '' THEN 'missing' WHEN grade_row > 0 THEN 'grade'" if design.ranked_grade_keys }}
{{- " WHEN depth = 0 THEN 'any' WHEN term = '' THEN 'uncoded' ELSE 'term'" if design.term_depths else " ELSE 'any'" }} END
{%- else %}'any'{% endif %}
{%- endmacro %}

{# A row's depth in the table, and not within its block. #}
{% macro printed_depth(design) -%}
{% set indented = design.blocks | selectattr("depth") | list %}
depth
{%- if indented and design.has_blocks %} + CASE block{% for block in indented %} WHEN {{ block.number }} THEN {{ block.depth }}{% endfor %} ELSE 0 END
{%- elif indented %} + {{ indented[0].depth }}{% endif %}
{{- " + least(grade_row, 1)" if design.ranked_grade_keys }}
{%- endmacro %}

{# The data value of a block's nth level, which is a term or the grade. #}
{% macro level_value(design, number) -%}
{% set term = "level" ~ number if number in design.term_depths else "''" %}
{% set graded = design.blocks_graded_at(number) %}
{% if graded and design.has_blocks %}nullif(CASE WHEN block IN ({{ graded | literals }}) THEN grade ELSE {{ term }} END, '')
{%- else %}nullif({{ "grade" if graded else term }}, ''){% endif %}
{%- endmacro %}

{% macro label(design) -%}
CASE{{ " WHEN grade_row > 0 THEN grade_label" if design.ranked_grade_keys }}
{%- for block in design.blocks %}
  {%- if block.label %} WHEN {{ is_at(design, block, 0) }} THEN {{ block.label | literal }}{% endif %}
  {%- for level in block.terms %}
    {%- set rows = is_at(design, block, loop.index) %}
    {%- for value, text in level.relabelled.items() %} WHEN {{ rows }} AND term = {{ value | literal }} THEN {{ text | literal }}{% endfor %}
    {%- if level.factor.format and level.factor.format.missing_label %} WHEN {{ rows }} AND term = '' THEN {{ level.factor.format.missing_label | literal }}{% endif %}
  {%- endfor %}
{%- endfor %}
{{- " WHEN term = '' THEN 'Uncoded' ELSE term" if design.term_depths }} END
{%- endmacro %}
