{# Parameters: column; most. #}
{% from "core/values.sql" import alphabetical %}
-- Purpose: the levels of a group or class variable in order, with their outcomes.
-- One row: one level.
SELECT
    {{ column.alias }} AS level,
    count(*) FILTER (WHERE cause = 1) AS event,
    count(*) FILTER (WHERE cause > 1) AS competing,
    count(*) FILTER (WHERE cause = 0) AS censored
FROM complete_records
GROUP BY {{ column.alias }}
ORDER BY
{% if column.ordered %}
    min({{ column.alias }}_order) NULLS LAST,
{% endif %}
    {{ alphabetical(column.alias) if column.kind == "text" else column.alias }}
LIMIT {{ most + 1 }}
