{# Parameters: grade, a Factor; conditions, any on the records beyond the scope's. #}
{% from "core/records.sql" import from_records %}
-- Purpose: values of which nothing says how bad they are. One row: one value.
SELECT grade FROM (
    SELECT {{ grade.label_sql(none) }} AS grade, {{ grade.sort_sql }} AS place
    {{ from_records(scope, conditions | map(attribute="sql") | list) | indent }}
) AS graded
WHERE grade <> 'Missing' AND place IS NULL
GROUP BY grade ORDER BY encode(grade) LIMIT 20
