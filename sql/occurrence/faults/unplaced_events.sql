{# Parameters: scope; design. Here `population` is all of ADSL, and `treated` the analysis population. #}
{% from "core/records.sql" import from_records, subject_id %}
-- Purpose: events of the population that have {{ "no treatment in their period" if design.event_period else "no onset day" }}.
-- One row: the only one.
SELECT count(*) AS events, count(DISTINCT subject) AS subjects, min(subject) AS example
FROM (
    SELECT {{ subject_id(scope) }} AS subject, {{ design.event_period or design.onset.sql }} AS placed_by
    {{ from_records(scope) | indented_sql }}
) AS selected
JOIN (SELECT DISTINCT USUBJID FROM treated) AS analysed ON analysed.USUBJID = subject
{% if design.event_period %}
LEFT JOIN treated ON treated.USUBJID = subject AND treated.period = placed_by
WHERE treated.USUBJID IS NULL
{% else %}
WHERE placed_by IS NULL
{% endif %}
