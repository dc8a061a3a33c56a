-- Purpose: the sizes of the study's populations, and whether the reference start date is the first dose.
{# Parameters: none. #}
-- One row: the study.
WITH compared AS (
    SELECT randomized, treated, screen_failure, rescreened, reference_start,
        iso_compare(substr(reference_start, 1, 10), substr(first_dose, 1, 10)) AS start_against_dose
    FROM guide_subjects
)
SELECT count(*) AS subjects,
    count(*) FILTER (WHERE randomized) AS randomized,
    count(*) FILTER (WHERE treated) AS treated,
    count(*) FILTER (WHERE screen_failure) AS screen_failures,
    count(*) FILTER (WHERE rescreened) AS rescreened,
    count(*) FILTER (WHERE start_against_dose = 'same') AS start_is_dose,
    count(*) FILTER (WHERE start_against_dose = 'before') AS start_before_dose,
    count(*) FILTER (WHERE start_against_dose = 'after') AS start_after_dose,
    count(*) FILTER (WHERE treated AND coalesce(start_against_dose, 'unknown') = 'unknown') AS start_unknown,
    count(*) FILTER (WHERE NOT treated AND reference_start IS NOT NULL) AS start_without_dose
FROM compared
