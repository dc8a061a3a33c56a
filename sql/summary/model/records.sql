{# Parameters: formula. #}
-- Purpose: the model's variables. A record that lacks any of them is left out. One row: one record.
SELECT USUBJID, {{ "record, " if "record" in formula.records.carried }}{{ (formula.group_keys + formula.factors | map(attribute="columns") | sum(start=[])) | join(", ") }},
  {% for parts in formula.products %}
    {{ parts | join(" * ") }} AS number{{ loop.index }},
  {% endfor %}
    {{ formula.response_column }} AS number{{ formula.numbers }},{{ " dose IS NULL AS lacks_dose," if formula.dose_effects }}
    arm <> 'Missing'{% for column in formula.required %} AND {{ column }} IS NOT NULL{% endfor %} AS is_used
FROM {{ formula.records.step }}
