{# Parameters: design. #}
{% from "core/values.sql" import alphabetical %}
{% from "summary/values.sql" import leading %}
{% set keys = design.parameter_keys %}
-- Purpose: the rows of each variable in order: its format's levels, any others that occur, and '' for Missing.
-- One row: one level{{ " of one parameter" if keys }}.
SELECT block, {{ leading(keys) }}level, row_number() OVER (PARTITION BY {{ leading(keys) }}block
    ORDER BY level = '', min(listed) NULLS LAST, min(level_sort) NULLS LAST, {{ alphabetical("level") }}) AS level_order
FROM (
    SELECT block, {{ leading(keys) }}level, level_sort, CAST(NULL AS INT) AS listed FROM level_counts
{% for variable in design.categorical if design.alike(variable) %}
    UNION ALL SELECT {{ variable.block }}, {{ leading(keys) }}level, level_sort, NULL FROM level_counts WHERE block IN ({{ design.alike(variable) | join(", ") }})
{% endfor %}
    UNION ALL SELECT block, {{ leading(keys) }}level, NULL, listed FROM (VALUES
{% for variable in design.categorical %}
        ({{ variable.block }}, '', 0){% for label in variable.declared %}, ({{ variable.block }}, {{ label | literal }}, {{ loop.index }}){% endfor %}{{ "," if not loop.last }}
{% endfor %}
    ) AS declared (block, level, listed){{ " CROSS JOIN (SELECT DISTINCT " ~ keys | join(", ") ~ " FROM by_groups) AS parameters" if keys }}
) AS named
GROUP BY block, {{ leading(keys) }}level
