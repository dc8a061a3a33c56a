-- Purpose: say why records are left out, by counting those that lack each variable.
-- One row: all the selected records.
-- Parameters: read, the columns that an analysis reads; outcomes; has_entry.
SELECT
{% for column in read %}
  {% if column.alias != "code" %}
    count(*) - count({{ column.alias }}) AS missing_{{ column.alias }},
  {% elif outcomes.event %}
    count(*) FILTER (WHERE code IS NULL{{ " AND cnsr = 0" if outcomes.has_cnsr }}) AS missing_code,
  {% endif %}
{% endfor %}
    {{ "count(*) FILTER (WHERE entry >= time)" if has_entry else "0" }} AS never_at_risk
FROM selected_records
