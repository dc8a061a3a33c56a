{# Parameters: design; worst_counts, a step's name;
   passing, the step that knows which terms pass the threshold, if the first row is recounted. #}
{% from "occurrence/macros.sql" import agreed_sex, branch_records, graded_records, row_traits, selected %}
{% set branches = design.branches | rejectattr("follows_worst") | list %}
-- Purpose: count a subject once in each row. One row: one table row in one {{ design.unit_noun }} that has events.
{% for branch in branches %}
  {% set keys = design.counted_by(branch) %}
  {% set numbers = {"n": "count(DISTINCT USUBJID)", "events": "0" if branch.block.counts_adsl else "count(*)"} %}
  {% if design.onset %}
    {% set _ = numbers.update(days_after="sum(days_after) FILTER (WHERE nth = 1)") %}
  {% endif %}
{{ "UNION ALL " if not loop.first }}SELECT {{ selected(design.branch_keys(branch), loop.first) }}, {# -#}
{{ selected(numbers, loop.first) }}{{ row_traits(design, branch, loop.first) }}
  {% if branch.is_graded %}
{{ graded_records(design, branch, passing) }}
GROUP BY {{ (keys + ["grade_row"]) | join(", ") }}
  {% elif design.onset %}
FROM (
    -- The first event is the one with the most days after it.
    SELECT *, row_number() OVER (PARTITION BY {{ keys | join(", ") }}, USUBJID ORDER BY days_after DESC) AS nth
    {{ branch_records(design, branch, passing) }}
) AS in_order GROUP BY {{ keys | join(", ") }}
  {% else %}
{{ branch_records(design, branch, passing) }} GROUP BY {{ keys | join(", ") }}
  {% endif %}
{% endfor %}
{% if design.blocks_at_worst %}
  {% set row, unit = (design.group_keys + design.row_keys) | join(", "), design.unit_keys | join(", ") %}
  {% set sums %}sum(n) AS n, sum(events) AS events
    {{- ", min(sort_value) AS sort_value" if design.has_sort_values }}
    {{- ", " ~ agreed_sex("own_sex") ~ " AS own_sex" if design.lookup and design.lookup.sex }}
  {%- endset %}
-- A subject has one worst grade in a row, so the row is the sum of its grades.
{{ "UNION ALL " if branches }}SELECT {{ row }}, 0 AS grade_row, {{ unit }}, {{ sums }}
FROM {{ worst_counts }} GROUP BY {{ row }}, {{ unit }}
  {% for block in design.blocks_at_worst %}
UNION ALL SELECT {{ row }}, grade_row, {{ unit }}, {{ sums }}
FROM {{ worst_counts }} JOIN {{ block.grade.column }}_rows USING (grade_rank){{ " WHERE block = " ~ block.number if design.has_blocks }} GROUP BY {{ row }}, grade_row, {{ unit }}
  {% endfor %}
{% endif %}
