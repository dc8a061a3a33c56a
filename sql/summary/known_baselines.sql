{# Parameters: design. #}
{% from "core/records.sql" import from_all_records, subject_id %}
{% from "summary/values.sql" import leading, level %}
{% set across, keys = design.across, design.parameter_keys %}
{% set series = across.series | list %}
-- Purpose: {{ across.factor.name | comment }} from all of a subject's records, selected or not, where they agree.
-- One row: one subject{{ " and parameter" if keys }}.
SELECT USUBJID, {{ leading(keys) }}min(across) AS across
FROM (
    SELECT DISTINCT {{ subject_id(scope) }} AS USUBJID, {% for name, sql in across.series.items() %}{{ sql }} AS {{ name }}, {% endfor %}{{ level(across.factor) }} AS across
    {{ from_all_records(scope) | indent }}
) AS recorded
{% if series %}
JOIN (SELECT DISTINCT {{ (keys + series) | join(", ") }} FROM selected_records) AS analysed USING ({{ series | join(", ") }})
{% endif %}
GROUP BY {{ (["USUBJID"] + keys) | join(", ") }}
HAVING count(DISTINCT across) = 1
