{# Parameters: scope; own, the records' own treatment as a factor with the arms' format. #}
{% from "core/records.sql" import from_records, subject_id %}
-- Purpose: find records whose own treatment is not the arm that ADSL gives their subject. One row: one such pair of arms.
SELECT own_arm, arm, count(DISTINCT subject) AS subjects, min(subject) AS example
FROM (
    SELECT {{ subject_id(scope) }} AS subject, {{ own.label_sql() }} AS own_arm, population.arm
    {{ from_records(scope) | indented_sql }}
) AS treated
WHERE own_arm NOT IN ('', arm)
GROUP BY own_arm, arm
ORDER BY subjects DESC, example, own_arm
