{# Parameters: columns. #}
{% from "core/values.sql" import alphabetical %}
{% set declared = columns.declared_arms %}
{% set has_sort = columns.periods | map(attribute="treatment.sort_sql") | select | list %}
{% set order %}arm = 'Missing', {{ "min(arm_sort) NULLS LAST, " if has_sort }}{{ alphabetical("arm") }}{% endset %}
{% if declared %}
-- Purpose: the arms in order: those that the spec lists, with or without subjects, then any others. One row: one arm.
SELECT arm, arm AS column_label, row_number() OVER (ORDER BY min(listed) NULLS LAST, {{ order }}) AS column_order
FROM (
    SELECT arm, {{ "arm_sort, " if has_sort }}CAST(NULL AS INT) AS listed FROM population
  {% for arm in declared %}
    UNION ALL SELECT {{ arm | literal }}, {{ "CAST(NULL AS DOUBLE), " if has_sort }}{{ loop.index }}
  {% endfor %}
) AS named
GROUP BY arm
{% else %}
-- Purpose: the arms in order. One row: one arm.
SELECT arm, arm AS column_label, row_number() OVER (
    ORDER BY {{ order }}) AS column_order
FROM population GROUP BY arm
{% endif %}
