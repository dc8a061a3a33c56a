{# Parameters: design; carried, further columns of selected_events, each with what a row of ADSL has for it;
   passing, as in counts.sql; cell, the one cell to list, or none for all. #}
{% from "core/records.sql" import where %}
{% from "occurrence/macros.sql" import placed_records %}
{% set subgroups = design.columns.subgroups %}
{% set conditions = ["column_order > 0"] + (["grade_row > 0"] if design.across else []) + (["row_sex IN ('', sex)"] if design.sex else []) %}
{% if cell %}
  {% set _ = conditions.extend(["row_order = " ~ (cell.row_order | literal), "column_order = " ~ (cell.column_order | literal)]) %}
  {% set _ = conditions.append("subgroup_order = " ~ (cell.subgroup_order | literal)) if subgroups %}
  {% set _ = conditions.append("grade_label = " ~ (cell.across | literal)) if design.across %}
{% endif %}
-- Purpose: the records behind the cells. Under a grade, a record is not `counted` in n if its subject had a worse one.
-- One row: one event in one cell.
SELECT {{ "subgroup_order, " if subgroups }}row_order, column_order, {{ "grade_label AS across, " if design.across }}USUBJID AS usubjid, counted
{%- for name in carried %}, {{ name }}{% endfor %}

FROM (
    {{ placed_records(design, carried, passing) | indented_sql }}
) AS placed
JOIN ranked USING ({{ design.ranked_keys | join(", ") }})
{%- if not design.counts_by_column %} JOIN {{ design.columns.arms_step }} USING (arm){% endif %}
{%- if subgroups %} JOIN subgroups USING (subgroup_variable, subgroup){% endif %}
{%- if design.sex %} JOIN terms USING ({{ (design.page_keys + design.row_keys) | join(", ") }}){% endif %}
{%- if design.across %} JOIN (SELECT DISTINCT grade_row, grade_label FROM grade_rows) AS labelled USING (grade_row){% endif %}
{{- where(conditions) }}
ORDER BY {{ "subgroup_order, " if subgroups }}row_order, column_order, encode(USUBJID){{ ", record, seq" if carried }}
