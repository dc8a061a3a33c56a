{# Purpose: write out rows that Python holds, such as metadata, so that the SQL that reads them stands alone.
   Parameters: types (each column's name and SQL type), lines (each row's literals).
   One row: one of those rows. #}
SELECT {% for column, type in types.items() %}CAST({{ column | name if lines else "NULL" }} AS {{ type }}) AS {{ column | name }}{{ ", " if not loop.last }}{% endfor %}

{% if lines %}
FROM (VALUES
    ({{ lines | join("),\n    (") }})
) AS given ({{ types | map("name") | join(", ") }})
{% else %}
WHERE FALSE
{% endif %}
