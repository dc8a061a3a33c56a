{# Parameters: level. #}
{% from "core/values.sql" import alphabetical %}
{% set observed = "observed_" ~ level.column ~ "s" %}
{% set in_order = "value <> ''" if level.sort == "alpha" else "value <> '' AND min(sort_value) IS NOT NULL" %}
{% set place = "row_number() OVER (ORDER BY min(sort_value) NULLS LAST, " ~ alphabetical("value") ~ ")" %}
{% set candidates %}
FROM (
    SELECT value, sort_value FROM {{ observed }}
  {% if level.built_in_severities %}
    -- The usual severities show even if unobserved, unless the data spells one differently or uses numbers.
    UNION ALL SELECT * FROM (VALUES {% for severity, number in level.built_in_severities.items() %}({{ severity | literal }}, {{ number | plain_literal }}){{ ", " if not loop.last }}{% endfor %}) AS scale (severity, place)
    WHERE severity NOT IN (SELECT upper(value) FROM {{ observed }})
        AND (SELECT count(sort_value) FROM {{ observed }} WHERE upper(value) NOT IN ('MILD', 'MODERATE', 'SEVERE')) = 0
  {% endif %}
  {% for value, number in level.declared_values.items() %}
    UNION ALL SELECT {{ value | literal }}, {{ number | plain_literal }}
  {% endfor %}
) AS found GROUP BY value
{%- endset %}
{% if not level.counts_worst %}
-- Purpose: number the values in order. A missing one has the rank 0. One row: one value.
{% elif level.missing_is_worst %}
-- Purpose: rank the grades; the highest is the worst. A missing grade takes the rank of the worst in the order.
-- One row: one grade.
{% else %}
-- Purpose: rank the grades; the highest is the worst, and a missing one is 0. One row: one grade.
{% endif %}
{% if level.missing_is_worst %}
SELECT value, in_order, CASE WHEN value = '' THEN coalesce(max(CASE WHEN in_order THEN place END) OVER (), 0) ELSE place END AS grade_rank
FROM (
    SELECT value, {{ in_order }} AS in_order, {{ place }} AS place
    {{ candidates | indented_sql }}
) AS placed
{% else %}
SELECT value, {{ in_order }} AS in_order, CASE WHEN value = '' THEN 0
    ELSE {{ place }} END AS grade_rank
{{ candidates }}
{% endif %}
