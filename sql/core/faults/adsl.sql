{# Parameters: scope. #}
{% from "core/records.sql" import adsl_subject_id %}
-- Purpose: find blank and repeated ids in ADSL, which would make a denominator wrong. One row: one of the two faults.
SELECT subject IS NULL AS is_blank, count(*) AS subjects, min(subject) AS example
FROM (SELECT {{ adsl_subject_id(scope) }} AS subject, count(*) AS records FROM {{ scope.adsl }} GROUP BY 1) AS listed
WHERE records > 1 OR subject IS NULL
GROUP BY 1
