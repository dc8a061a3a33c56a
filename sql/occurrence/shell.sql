{# Parameters: design; rows and counts, the names of steps. #}
{% set columns = design.columns %}
{% set of_sex = " FILTER (WHERE row_sex IN ('', sex))" if design.sex else "" %}
{% set keys = design.group_keys + (["subgroup_order"] if columns.subgroups else []) + design.row_keys + design.grade_keys + ["column_order", "column_label"] %}
{% set traits = ([rows ~ ".sort_value"] if design.has_sort_values else []) + (["row_sex", "is_declared"] if design.sex else [])
    + (["grade", "grade_label", "always_shown"] if design.grade_keys else []) %}
{% macro own(name) -%}
{% if design.own_denominators %}CASE{% for each in design.own_denominators %} WHEN {{ each.rows }} THEN min({{ name }}_{{ each.name }}){% endfor %} ELSE min({{ name }}) END
{%- else %}min({{ name }}){% endif %}
{%- endmacro %}
-- Purpose: every row crossed with every column, so that an absent count is 0.
{{- " A pooled column adds up its arms." if columns.pools and not design.counts_by_column }}
{{- " A one-sex term leaves out the other subjects." if design.sex }} One row: one cell.
SELECT {{ (keys + traits) | join(", ") }}, {{ own("denom") }} AS denom,
    CAST(coalesce(sum(n){{ of_sex }}, 0) AS BIGINT) AS n, CAST(coalesce(sum(events){{ of_sex }}, 0) AS BIGINT) AS events
{%- if design.exposures %},
    ({{ own("days") }}{{ " - coalesce(sum(days_after)" ~ of_sex ~ ", 0)" if design.onset }}) / 365.25 AS person_years
{%- endif %}

FROM {{ rows }} {{ "JOIN denominators USING (subgroup_variable, subgroup)" if design.has_subgroup_pages else "CROSS JOIN denominators" }}
{{- " JOIN " ~ columns.arms_step ~ " USING (column_order, column_label)" if not design.counts_by_column }}
LEFT JOIN {{ counts }} USING ({{ (design.group_keys + design.row_keys + design.grade_keys + design.unit_keys[:1]) | join(", ") }})
GROUP BY {{ (keys + traits) | join(", ") }}
