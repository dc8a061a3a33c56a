{# Parameters: design. #}
{% from "summary/values.sql" import leading %}
{% set variables = design.categorical %}
{% set absent = variables | selectattr("counts_absent") | map(attribute="block") | list if not design.places_absent %}
{% set observed = variables | selectattr("denominator", "eq", "observed") | map(attribute="block") | list %}
{% set of_arm = variables | selectattr("denominator", "eq", "arm_observed") | map(attribute="block") | list %}
{% set arm_keys = design.group_keys + ["column_order"] %}
-- Purpose: the counts, filled with zeros, and their denominators. One row: one level in one cell.
SELECT block, cell, {{ leading(design.group_keys) }}level, level_order, coalesce(observed, 0) AS observed,
{% if absent %}
    CASE WHEN level = '' AND block IN ({{ absent | join(", ") }}) THEN denom - coalesce(observed, 0) ELSE coalesce(frequency, 0) END AS frequency,
{% else %}
    coalesce(frequency, 0) AS frequency,
{% endif %}
{% if observed or of_arm %}
    CASE{{ " WHEN block IN (" ~ observed | join(", ") ~ ") THEN coalesce(observed, 0)" if observed }}
    {{- " WHEN block IN (" ~ of_arm | join(", ") ~ ") THEN coalesce(arm_observed, 0)" if of_arm }} ELSE denom END AS denom
{% else %}
    denom
{% endif %}
FROM cells {{ "JOIN levels USING (" ~ design.parameter_keys | join(", ") ~ ")" if design.parameter_keys else "CROSS JOIN levels" }}
LEFT JOIN cell_levels USING (block, cell, level)
LEFT JOIN (
    SELECT block, cell, CAST(sum(frequency) AS BIGINT) AS observed FROM cell_levels WHERE level <> '' GROUP BY block, cell
) AS in_cell USING (block, cell)
{% if of_arm %}
LEFT JOIN (
    SELECT block, {{ leading(arm_keys) }}CAST(sum(frequency) AS BIGINT) AS arm_observed
    FROM level_counts JOIN {{ design.columns.arms_step }} USING (arm) WHERE level <> '' GROUP BY block, {{ arm_keys | join(", ") }}
) AS in_arm USING (block, {{ arm_keys | join(", ") }})
{% endif %}
