{# Parameters: read, the columns that an analysis reads; outcomes. #}
-- Purpose: say why records are left out, by counting those that lack each variable.
-- One row: all the selected records.
SELECT
{% for column in read %}
  {% if column != "code" %}
    count(*) - count({{ column }}) AS missing_{{ column }},
  {% elif outcomes.event %}
    count(*) FILTER (WHERE code IS NULL{{ " AND cnsr = 0" if outcomes.has_cnsr }}) AS missing_code,
  {% endif %}
{% endfor %}
    {{ "count(*) FILTER (WHERE entry >= time)" if "entry" in read else "0" }} AS never_at_risk
FROM selected_records
