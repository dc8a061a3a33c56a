{# Parameters: columns; with_overall, whether the whole population is wanted beside the subgroups. #}
-- Purpose: the result `denominators`, which a table shows even if it has no rows.
-- One row: one column{{ " in one subgroup" if columns.subgroups }}.
SELECT {{ "subgroup_variable, nullif(subgroup, '') AS subgroup, subgroup_order, " if columns.subgroups }}column_order, column_label, denom
FROM denominators
WHERE column_order > 0
{% if columns.subgroups and with_overall %}
UNION ALL
-- The values of any one variable divide the population.
SELECT NULL, NULL, 0, column_order, column_label, CAST(sum(denom) AS BIGINT)
FROM denominators
WHERE column_order > 0 AND subgroup_variable = {{ columns.subgroups[0].name | literal }}
GROUP BY column_order, column_label
{% endif %}
ORDER BY {{ "subgroup_order, " if columns.subgroups }}column_order
