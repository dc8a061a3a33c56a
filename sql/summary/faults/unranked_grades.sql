{# Parameters: design; records, which keep the worst. #}
{% from "core/records.sql" import from_records %}
{% set grade = records.grade %}
-- Purpose: values of which nothing says how bad they are. One row: one value.
SELECT grade FROM (
    SELECT {{ grade.label_sql(none) }} AS grade, {{ grade.sort_sql }} AS place
    {{ from_records(scope, records.conditions | map(attribute="sql") | list) | indent }}
) AS graded
WHERE grade IS NOT NULL AND place IS NULL
GROUP BY grade ORDER BY encode(grade) LIMIT 20
