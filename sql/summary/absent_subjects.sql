{# Parameters: design. #}
{% from "summary/values.sql" import leading %}
{% set keys = design.group_keys + ["arm"] %}
{% set arm_keys = (design.columns.subgroup_keys + ["arm"]) | join(", ") %}
-- Purpose: the subjects without a record, for whom both ends of a shift are missing. One row: one arm in one group.
{% for variable in design.categorical if variable.counts_absent %}
{{ "UNION ALL " if not loop.first }}SELECT {{ variable.block }} AS block, {{ leading(keys) }}subjects - coalesce(present, 0) AS frequency
FROM (SELECT {{ arm_keys }}, count(*) AS subjects FROM population GROUP BY {{ arm_keys }}) AS sizes{{ " CROSS JOIN by_groups" if design.by }}
LEFT JOIN (SELECT {{ leading(keys) }}count(*) AS present FROM {{ variable.records.step }} GROUP BY {{ keys | join(", ") }}) AS found USING ({{ keys | join(", ") }})
WHERE subjects > coalesce(present, 0)
{% endfor %}
