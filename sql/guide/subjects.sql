-- Purpose: how each subject entered the study and when dosing began.
{# Parameters: `study`. #}
-- One row: a subject of DM, or one who was dosed or randomized without being in DM.
--   `treated` is NULL if the study does not record dosing.
{% set not_arms = ["SCRNFAIL", "NOTASSGN", "SCREEN FAILURE", "NOT ASSIGNED", "NOTTRT", "NOT TREATED"] %}
{% set dosing = study.dosing_domain %}
WITH demographics AS (
    SELECT USUBJID AS usubjid, min(SUBJID) AS subjid,
        min(coalesce(ARM, ARMCD)) AS arm,
        min(coalesce(ACTARM, ACTARMCD, ACTARMUD)) AS actual_arm,
        bool_or(upper(coalesce(ARMCD, ARM)) NOT IN ({{ not_arms | literals }})) AS has_arm,
        bool_or(coalesce(ARMCD <> ACTARMCD, ARM <> ACTARM, upper(ARMNRS) = 'UNPLANNED TREATMENT')) AS arms_differ,
        bool_or(upper(ARMCD) = 'SCRNFAIL' OR 'SCREEN FAILURE' IN (upper(ARM), upper(ARMNRS))) AS failed,
        min(RFSTDTC) AS reference_start,
        min(RFXSTDTC) AS exposure_start
    FROM {{ study.rows("DM", "USUBJID SUBJID ARMCD ARM ACTARMCD ACTARM ARMNRS ACTARMUD RFSTDTC RFXSTDTC") }} AS dm
    GROUP BY USUBJID
),
disposition AS (
    SELECT USUBJID AS usubjid,
        bool_or(upper(DSDECOD) IN ('RANDOMIZED', 'RANDOMISED', 'RANDOMIZATION', 'RANDOMISATION')) AS randomized,
        bool_or(upper(DSDECOD) = 'SCREEN FAILURE') AS failed
    FROM {{ study.rows("DS", "USUBJID DSDECOD") }} AS ds
    GROUP BY USUBJID
),
doses AS (
{% if dosing %}
    -- A dose of zero is a dose, because that is how placebo is recorded.
    SELECT USUBJID AS usubjid, min({{ dosing }}STDTC) AS first_dose
    FROM {{ study.rows(dosing, "USUBJID --STDTC --OCCUR --MOOD") }} AS dosing
    WHERE coalesce({{ dosing }}OCCUR, 'Y') <> 'N' AND coalesce(upper({{ dosing }}MOOD), '') <> 'SCHEDULED'
    GROUP BY USUBJID
{% else %}
    SELECT usubjid, exposure_start AS first_dose FROM demographics WHERE exposure_start IS NOT NULL
{% endif %}
),
everyone AS (
    SELECT usubjid FROM demographics
    UNION SELECT usubjid FROM doses
    UNION SELECT usubjid FROM disposition WHERE randomized
)
SELECT e.usubjid, dm.subjid, dm.arm, dm.actual_arm, dm.reference_start, dm.exposure_start, doses.first_dose,
    coalesce(dm.has_arm OR ds.randomized, FALSE) AS randomized,
    {{ "doses.usubjid IS NOT NULL" if study.records_dosing else "CAST(NULL AS BOOLEAN)" }} AS treated,
    coalesce(dm.arms_differ, FALSE) AS arms_differ,
    -- A subject who failed once, was screened again and got an arm is no screen failure.
    coalesce(dm.failed OR (ds.failed AND NOT coalesce(dm.has_arm, FALSE)), FALSE) AS screen_failure,
    coalesce(ds.failed AND dm.has_arm, FALSE) AS rescreened
FROM everyone AS e
LEFT JOIN demographics AS dm ON dm.usubjid = e.usubjid
LEFT JOIN disposition AS ds ON ds.usubjid = e.usubjid
LEFT JOIN doses ON doses.usubjid = e.usubjid
WHERE e.usubjid IS NOT NULL
