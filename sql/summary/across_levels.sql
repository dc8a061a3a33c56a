{# Parameters: design. #}
{% from "core/values.sql" import by_text %}
{% set across = design.across %}
{% set has_sort = across.factor.sort_sql %}
{% set no_sort = "CAST(NULL AS DOUBLE), " if has_sort else "" %}
-- Purpose: the values of {{ across.factor.name | comment }} in order. A missing one is '', and comes last. One row: one value.
SELECT across, row_number() OVER (
    ORDER BY across = '', min(listed) NULLS LAST, {{ "min(across_sort) NULLS LAST, " if has_sort }}{{ by_text(across.factor, "across") }}) AS level_order
FROM (
    SELECT DISTINCT across, {{ "across_sort, " if has_sort }}CAST(NULL AS INT) AS listed FROM selected_records
  {% for label in across.declared %}
    UNION ALL SELECT {{ label | literal }}, {{ no_sort }}{{ loop.index }}
  {% endfor %}
  {% if design.places_absent %}
    UNION ALL SELECT DISTINCT across, {{ no_sort }}CAST(NULL AS INT) FROM absent_subjects
  {% endif %}
) AS named
GROUP BY across
