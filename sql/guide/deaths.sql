-- Purpose: each place where a death is recorded. The date in AE is the end of the fatal event, and in DD the day of collection.
-- Parameters: `terms`, the values of DSDECOD that record a death.
-- One row: a subject and a source, with the latest date that the source gives.
{% import "core/values.sql" as c %}
WITH recorded AS (
    SELECT USUBJID AS usubjid, 1 AS source_order, 'DM' AS source, DTHDTC AS dtc
    FROM {{ study.rows("DM", "USUBJID DTHFL DTHDTC") }} AS dm
    WHERE upper(DTHFL) = 'Y' OR DTHDTC IS NOT NULL
    UNION ALL
    SELECT USUBJID, 2, 'DS', DSSTDTC
    FROM {{ study.rows("DS", "USUBJID DSDECOD DSSTDTC") }} AS ds
    WHERE upper(DSDECOD) IN ({{ terms | literals }})
    UNION ALL
    SELECT USUBJID, 3, 'AE', AEENDTC
    FROM {{ study.rows("AE", "USUBJID AEOUT AESDTH AEENDTC") }} AS ae
    WHERE upper(AEOUT) = 'FATAL' OR upper(AESDTH) = 'Y'
    UNION ALL
    SELECT USUBJID, 4, 'DD', DDDTC
    FROM {{ study.rows("DD", "USUBJID DDDTC") }} AS dd
)
SELECT usubjid, source, max(dtc) AS "date"
FROM recorded
WHERE usubjid IS NOT NULL
GROUP BY usubjid, source, source_order
ORDER BY {{ c.alphabetical("usubjid") }}, source_order
