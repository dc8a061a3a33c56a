{# Parameters: level; flag, the column that selects the block's events, if any. #}
{% from "occurrence/macros.sql" import plain_grade %}
{% set grade, digits = level.column, plain_grade(level.column) %}
-- Purpose: the values of {{ level.factor.name | comment }} that occur, each with its place in the order. One row: one value.
{% if level.sort == "scale" and not level.sort_sql %}
SELECT {{ grade }} AS value, CASE upper({{ grade }}) WHEN 'MILD' THEN 1 WHEN 'MODERATE' THEN 2 WHEN 'SEVERE' THEN 3
    ELSE CASE WHEN regexp_matches(upper({{ grade }}), '^ *(GRADE)? *[0-9]+$') THEN CAST({{ digits }} AS DOUBLE) END
    END AS sort_value
{% else %}
SELECT {{ grade }} AS value, {{ "min(" ~ grade ~ "_sort)" if level.sort_sql else "CAST(NULL AS DOUBLE)" }} AS sort_value
{% endif %}
FROM selected_events{{ " WHERE " ~ flag if flag }} GROUP BY {{ grade }}
