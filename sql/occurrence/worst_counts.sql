{# Parameters: design; passing, the step that knows which terms pass the threshold, if the first row is recounted. #}
{% from "occurrence/macros.sql" import branch_records, row_traits, selected %}
-- Purpose: count a row's subjects at their worst grade, and its events each at its own.
-- One row: the subjects, or the events, of one grade of one table row in one {{ design.unit_noun }}.
{% for branch in design.branches if branch.is_graded and branch.follows_worst %}
  {% set keys = design.counted_by(branch) | join(", ") %}
{{ "UNION ALL " if not loop.first }}SELECT {{ selected(design.row_and_unit(branch), loop.first) }}, grade_rank, {# -#}
{{ selected({"n": "0", "events": "count(*)"}, loop.first) }}{{ row_traits(design, branch, loop.first) }}
{{ branch_records(design, branch, passing) }}
GROUP BY {{ keys }}, grade_rank
UNION ALL SELECT {{ selected(design.row_and_unit(branch), false) }}, grade_rank, count(*), 0
  {{- ", CAST(NULL AS DOUBLE)" if design.has_sort_values }}{{ ", CAST(NULL AS TEXT)" if design.lookup and design.lookup.sex }}
FROM (
    SELECT {{ keys }}, max(grade_rank) AS grade_rank
    {{ branch_records(design, branch, passing) }}
    GROUP BY {{ keys }}, USUBJID
) AS worst GROUP BY {{ keys }}, grade_rank
{% endfor %}
