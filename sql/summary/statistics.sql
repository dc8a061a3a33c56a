{# Parameters: design; sources, the steps with numbers. #}
{% set has_subgroups = design.columns.subgroups %}
-- Purpose: the result `statistics`, before its numbers are rounded for print. One row: one number.
SELECT {{ "nullif(subgroup, '')" if has_subgroups else "CAST(NULL AS TEXT)" }} AS subgroup, {% for key in design.by_keys %}nullif({{ key }}, '') AS {{ key }}, {% endfor %}

    CASE block{% for variable in design.variables %} WHEN {{ variable.block }} THEN {{ variable.name | literal }}{% endfor %} END AS variable,
    level, {{ "across_label" if design.across else "CAST(NULL AS TEXT)" }} AS across, column_label, statistic, value, {{ "subgroup_variable, " if has_subgroups }}block, data_decimals
FROM {% if sources[1:] %}({% for source in sources %}{{ " UNION ALL " if not loop.first }}SELECT * FROM {{ source }}{% endfor %}) AS numbers{% else %}{{ sources[0] }}{% endif %}

JOIN cells USING (cell)
ORDER BY {{ "subgroup_order, " if has_subgroups }}{{ "by_order, " if design.by }}block, level_order, cell, place
