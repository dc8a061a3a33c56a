{# Parameters: columns. A kind that needs further sums over the population extends the block `sums`. #}
{% set keys = (columns.subgroup_keys + ["subgroup_order"] if columns.subgroups else []) + ["column_order", "column_label"] %}
-- Purpose: each column's N, from ADSL alone. One row: one column{{ " in one subgroup" if columns.subgroups }}.
SELECT {{ keys | join(", ") }}, count({{ "DISTINCT " if columns.periods[1:] }}USUBJID) AS denom{% block sums %}{% endblock %}

FROM {{ "subgroups CROSS JOIN " if columns.subgroups }}{{ columns.arms_step }} LEFT JOIN population USING ({{ (columns.subgroup_keys + ["arm"]) | join(", ") }})
GROUP BY {{ keys | join(", ") }}
