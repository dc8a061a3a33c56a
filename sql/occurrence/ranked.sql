{# Parameters: design; depths, a RankedDepth for each depth of terms. #}
{% from "core/values.sql" import alphabetical %}
{% from "occurrence/macros.sql" import family %}
{% set graded = design.ranked_grade_keys %}
{% set unlabelled = design.blocks | rejectattr("label") | map(attribute="number") | list %}
{% macro is_term(depth) %}depth = {{ depth.number }}{{ " AND grade_row = 0" if graded }}{% endmacro %}
{% macro term_order(depth) -%}
depth >= {{ depth.number }}, {{ depth.term }} = '', {{ depth.sort_key ~ " NULLS LAST, " if depth.sort_key }}
  {%- if depth.labels %}{{ alphabetical("label" ~ depth.number) }}, encode({{ depth.term }}){% else %}{{ alphabetical(depth.term) }}{% endif %}
{%- endmacro %}
{# What a row takes from its term at a depth, and from the rows under that term. Each column follows a comma. #}
{% macro from_family(depth) -%}
  {% set over = family(design, depth.number) %}
  {% if depth.has_rows_below and depth.sort_key %}, max(CASE WHEN {{ is_term(depth) }} THEN sort_key END) {{ over }} AS {{ depth.sort_key }}{% endif %}
  {% if depth.labels %}, CASE
    {%- for block, value, label in depth.labels %} WHEN {{ "block = " ~ block ~ " AND " if design.has_blocks }}{{ depth.term }} = {{ value | literal }} THEN {{ label | literal }}{% endfor %}
    {{- "" }} ELSE {{ depth.term }} END AS label{{ depth.number }}
  {%- endif %}
  {% if depth.has_rows_below and depth.is_cut %}, bool_or(passes{{ " AND is_shown" if design.sex }}) {{ over }} AS {{ depth.passes }}{% endif %}
  {% if design.sex %}, bool_or({{ is_term(depth) }} AND is_shown) {{ over }} AS shown{{ depth.number }}{% endif %}
{%- endmacro %}
{% set source %}{{ "passing_lines" if design.has_several_cuts else "row_facts" }}{{ " JOIN by_groups USING (" ~ design.by_keys | join(", ") ~ ")" if design.by }}{% endset %}
{% set then, also = joiner(",\n    "), joiner(" AND ") %}
-- Purpose: the rows in order, each under its parent; ties go alphabetically, and uncoded terms last.{{ " A parent shows if a term under it passes." if design.has_threshold }} One row: one table row that shows.
SELECT {{ design.ranked_keys | join(", ") }}, row_number() OVER (ORDER BY
    {{ then() ~ design.section_order | join(", ") if design.section_order }}
    {%- for depth in depths %}{{ then() }}{{ term_order(depth) }}{% endfor %}
    {{- then() ~ "grade_row" if graded }}{{ "depth" if not (design.section_order or depths or graded) }}) AS row_order
{% if depths | selectattr("needs_windows") | list %}
FROM (SELECT *{% for depth in depths %}{{ from_family(depth) }}{% endfor %} FROM {{ source }}) AS judged
{% else %}
FROM {{ source }}
{% endif %}
{% if design.hides_empty_rows or design.has_threshold or unlabelled %}
WHERE {{ also() ~ "is_shown" if design.hides_empty_rows }}
  {%- for depth in depths %}
    {%- if depth.is_cut %}{{ also() }}(depth < {{ depth.number }} OR {{ depth.passes }}{{ " OR block IN (" ~ depth.uncut_blocks | literals ~ ")" if depth.uncut_blocks }}){% endif %}
    {%- if design.sex %}{{ also() }}(depth < {{ depth.number }} OR shown{{ depth.number }}){% endif %}
  {%- endfor %}
  {%- if unlabelled %}{{ also() }}(depth > 0{{ " OR grade_row > 0" if graded }}{{ " OR block NOT IN (" ~ unlabelled | literals ~ ")" if design.has_blocks }}){% endif %}

{% endif %}
