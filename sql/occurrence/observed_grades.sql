{# Parameters: level; flag, the column that selects the block's events, if any. #}
{% from "core/values.sql" import grade_number %}
{% set grade = level.column %}
-- Purpose: the values of {{ level.factor.name | comment }} that occur, each with its place in the order. One row: one value.
{% if level.sort == "scale" and not level.sort_sql %}
SELECT {{ grade }} AS value, {{ grade_number(grade) }} AS sort_value
{% else %}
SELECT {{ grade }} AS value, {{ "min(" ~ grade ~ "_sort)" if level.sort_sql else "CAST(NULL AS DOUBLE)" }} AS sort_value
{% endif %}
FROM selected_events{{ " WHERE " ~ flag if flag }} GROUP BY {{ grade }}
