{# Parameters: design. #}
{% set keys = design.record_keys | join(", ") %}
-- Purpose: how many have each level. A missing one is ''. One row: one level in one arm{{ " and group" if design.group_keys }}.
{% for variable in design.categorical %}
{{ "UNION ALL " if not loop.first }}SELECT {{ variable.block }} AS block, {{ keys }}, coalesce({{ variable.column }}, '') AS level, {# -#}
    CAST({{ "min(" ~ variable.column ~ "_sort)" if variable.factor.sort_sql else "NULL" }} AS DOUBLE) AS level_sort, count(*) AS frequency
FROM {{ variable.records.step }} GROUP BY {{ keys }}, {{ variable.column }}
{% endfor %}
{% if design.places_absent %}
UNION ALL SELECT block, {{ keys }}, '', NULL, count(*) FROM absent_subjects GROUP BY block, {{ keys }}
{% endif %}
