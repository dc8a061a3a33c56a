{# Parameters: formula; group, a row with the group's keys. #}
-- Purpose: the records that one group's model is fitted to. One row: one record.
SELECT USUBJID AS usubjid, record, arm{{ ", " ~ formula.visit.column ~ " AS visit" if formula.visit }}, number{{ formula.numbers }} AS response
FROM model_records
WHERE is_used{% for key in formula.group_keys %} AND {{ key }} = {{ (group[key] or "") | literal }}{% endfor %}

ORDER BY encode(USUBJID), record
