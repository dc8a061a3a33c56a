{# Parameters: design. #}
{% from "summary/values.sql" import leading %}
{% set groups = (["subgroup_order"] if design.columns.subgroups else []) + (["by_order"] if design.by else []) %}
{% set order = groups + ["column_order"] + (["across_order"] if design.across else []) %}
-- Purpose: every place for a variable's numbers, whether or not it has records. One row: one column{{ " in one group" if groups }}.
SELECT {{ leading(design.group_keys + order) }}column_label, {{ "across_label, " if design.across }}denom,
    row_number() OVER (ORDER BY {{ order | join(", ") }}) AS cell
FROM denominators{{ " CROSS JOIN by_groups" if design.by }}
{{- " CROSS JOIN (SELECT DISTINCT across_label, across_order FROM across_columns) AS headers" if design.across }}
