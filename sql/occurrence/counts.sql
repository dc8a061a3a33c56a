{# Parameters: design; passing, the step that knows which terms pass the threshold, if the first row is recounted. #}
{% from "occurrence/macros.sql" import agreed_sex, branch_records, graded_records, selected %}
-- Purpose: count a subject once in each row
{%- if design.levels | selectattr("counts_worst") | list %}, and among grades only at the worst{% endif %}. {# -#}
One row: one table row in one {{ "column" if design.counts_by_column else "arm" }}{% for key in design.subject_keys %} and one {{ key }}{% endfor %} that has events{{ "; a worst grade has two" if design.levels | selectattr("counts_worst") | list }}.
{% for branch in design.branches %}
  {% set level, keys = branch.level, design.counted_by(branch) %}
  {% set is_worst = branch.is_graded and branch.block.grade.counts_worst %}
  {% set numbers = {
      "n": "0" if is_worst else "count(DISTINCT USUBJID)",
      "events": "0" if branch.block.counts_adsl else "count(*)",
  } %}
  {% if design.onset %}
    {% set _ = numbers.update(days_after="sum(days_after) FILTER (WHERE nth = 1)") %}
  {% endif %}
  {% if design.has_sort_values %}
    {% set _ = numbers.update(sort_value="min(" ~ level.column ~ "_sort)" if level and level.sort_sql else "CAST(NULL AS DOUBLE)") %}
  {% endif %}
  {% if design.lookup and design.lookup.sex %}
    {% set _ = numbers.update(own_sex=agreed_sex("own_sex") if design.lookup_sex(branch) else "''") %}
  {% endif %}
{{ "UNION ALL " if not loop.first }}SELECT {{ selected(design.branch_keys(branch), loop.first) }}, {{ selected(numbers, loop.first) }}
  {% if branch.is_graded %}
{{ graded_records(design, branch, passing) }}
GROUP BY {{ (keys + ["grade_row"]) | join(", ") }}
    {% if is_worst %}
      {% set subjects = {"n": "count(*)", "events": "0", "sort_value": "CAST(NULL AS DOUBLE)", "own_sex": "CAST(NULL AS TEXT)"} %}
-- Those were each grade's events. These are its subjects.
UNION ALL SELECT {{ selected(design.branch_keys(branch), false) }}{% for name in numbers %}, {{ subjects[name] }}{% endfor %}

FROM (
    SELECT {{ keys | join(", ") }}, max(grade_rank) AS grade_rank
    {{ branch_records(design, branch, passing) }}
    GROUP BY {{ keys | join(", ") }}, USUBJID
) AS worst JOIN {{ branch.block.grade.column }}_rows USING (grade_rank)
GROUP BY {{ (keys + ["grade_row"]) | join(", ") }}
    {% endif %}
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
