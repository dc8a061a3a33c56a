-- Purpose: subjects whose treatment did not follow their randomization.
{# Parameters: none. #}
-- One row: such a subject.
{% import "core/values.sql" as c %}
SELECT usubjid,
    CASE WHEN NOT treated THEN 'not treated' WHEN NOT randomized THEN 'not randomized' ELSE 'other arm' END AS departure,
    arm, actual_arm
FROM guide_subjects
WHERE randomized <> treated OR (treated AND arms_differ)
ORDER BY {{ c.alphabetical("usubjid") }}
