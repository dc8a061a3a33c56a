{# Parameters: columns. #}
{% from "core/values.sql" import alphabetical %}
{% set variable_order %}
CASE subgroup_variable{% for subgroup in columns.subgroups %} WHEN {{ subgroup.name | literal }} THEN {{ loop.index }}{% endfor %} END, {% endset %}
{% set has_sort = columns.subgroups | map(attribute="sort_sql") | select | list %}
-- Purpose: the subgroups in order. A missing value is '', and comes last. One row: one value of one subgroup variable.
SELECT subgroup_variable, subgroup,
    row_number() OVER (ORDER BY {{ variable_order if columns.subgroups[1:] }}subgroup = '', {{ "min(subgroup_sort) NULLS LAST, " if has_sort }}{{ alphabetical("subgroup") }}) AS subgroup_order
FROM population GROUP BY subgroup_variable, subgroup
