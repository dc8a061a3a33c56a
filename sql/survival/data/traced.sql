{# Parameters: group; levels, those of the column; outcome, a number of data/reasons.sql, or none for all; carried. #}
-- Purpose: the records behind a count in the report's table.
-- One row: one record.
SELECT {% for column in carried %}{{ column.alias }}, {% endfor %}time, least(cause, 2) AS outcome
FROM complete_records
WHERE {{ "TRUE" if outcome is none else "least(cause, 2) = " ~ outcome }}
{% if group %}
    AND {{ group.alias ~ " IN (" ~ levels | literals ~ ")" if levels else "FALSE" }}
{% endif %}
ORDER BY {% for column in carried %}{{ column.alias }}, {% endfor %}time
