{# Parameters: outcomes; needed, the columns that it reads; carried, those that may be missing; has_entry;
   subset, the values that some columns must have. #}
-- Purpose: the records that an analysis can use, each with its cause: 0 censored, 1 the event, 2 and up competing.
-- One row: one record with no missing value among those that the analysis reads, and some time at risk.
SELECT * FROM (
    SELECT
        time,
        entry,
{% for column in needed + carried %}
        {{ column.alias }},{{ " " ~ column.alias ~ "_order," if column.ordered }}
{% endfor %}
        CASE
{% if outcomes.has_cnsr %}
            WHEN cnsr IS NULL THEN NULL
{% if not outcomes.competing_overrides_cnsr %}
            WHEN cnsr > 0 THEN 0
{% endif %}
{% endif %}
{% for code in outcomes.competing %}
            WHEN code = {{ code | literal }} THEN {{ loop.index + 1 }}
{% endfor %}
{% if outcomes.has_cnsr and outcomes.competing_overrides_cnsr %}
            WHEN cnsr > 0 THEN 0
{% endif %}
{% if outcomes.censored %}
            WHEN code IN ({{ outcomes.censored | literals }}) THEN 0
{% endif %}
{% if outcomes.event %}
            WHEN code IN ({{ outcomes.event | literals }}) THEN 1
{% else %}
            ELSE 1
{% endif %}
        END AS cause
    FROM selected_records
) AS classified
WHERE cause IS NOT NULL AND {{ "entry < time" if has_entry else "time IS NOT NULL" }}
{% for column in needed %}
    AND {{ column.alias }} IS NOT NULL
{% endfor %}
{% for column, values in subset.items() %}
    AND {{ column.alias }} IN ({{ values | literals }})
{% endfor %}
