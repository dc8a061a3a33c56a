{# Parameters: scope; columns; further, more columns as SQL by name, for each period. #}
{% from "core/records.sql" import subject_columns, where %}
{% from "core/values.sql" import relation %}
{% set by_period = columns.periods | length > 1 %}
{% set has_arm_sort = columns.periods | map(attribute="treatment.sort_sql") | select | list %}
{% set has_subgroup_sort = columns.subgroups | map(attribute="sort_sql") | select | list %}
{% set union = joiner("UNION ALL\n") %}
{% if by_period %}
-- A subject with no treatment in any period stays in the first, so that nobody is lost.
{% endif %}
-- Purpose: the analysis population. One row: one subject{{ " in one period" if by_period }}{{ " under one subgroup variable" if columns.subgroups[1:] }}.
{% for period in columns.periods %}
  {% set treatment, own = period.treatment, further[loop.index0] if further else {} %}
  {% set treated %}
    {{- "(" if loop.first }}{{ treatment.variable.sql }} IS NOT NULL
    {%- if loop.first %} OR {{ columns.periods[1:] | map(attribute="treatment.variable.sql") | join(" IS NULL AND ") }} IS NULL){% endif %}
  {%- endset %}
  {% for subgroup in columns.subgroups or [none] %}
    {% set selections = [scope.population, columns.populations.get(subgroup.name) if subgroup else none] | select | map(attribute="sql") | list %}
{{ union() }}SELECT {{ subject_columns(scope) }}, {{ treatment.label_sql("Missing") }} AS arm
    {%- if has_arm_sort %}, {{ treatment.sort_sql or "CAST(NULL AS DOUBLE)" }} AS arm_sort{% endif %}
    {%- if subgroup %}, {{ subgroup.name | literal }} AS subgroup_variable, {{ subgroup.label_sql() }} AS subgroup{% endif %}
    {%- if has_subgroup_sort %}, {{ subgroup.sort_sql or "CAST(NULL AS DOUBLE)" }} AS subgroup_sort{% endif %}
    {%- for name, sql in own.items() %}, {{ sql }} AS {{ name }}{% endfor %}

FROM {{ relation(scope.adsl) }}{{ where(selections + ([treated] if by_period else [])) }}
  {% endfor %}
{% endfor %}
