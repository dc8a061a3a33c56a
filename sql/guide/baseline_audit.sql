-- Purpose: decide which of a key's baseline records to keep.
--   The best record has a result, is pre-dose, is current, is the latest and has the highest --SEQ, in that order of
--   weight. Each other record is set against it, and goes only if the pair fits a scenario.
{# Parameters: none. #}
-- One row: a baseline record whose key has several. The best one takes the first scenario of the others.
WITH ranked AS (
    SELECT r.*,
        row_number() OVER (
            PARTITION BY domain, usubjid, test_key
            ORDER BY result IS NULL,
                result IS NOT NULL AND NOT coalesce(pre_dose, FALSE),
                result IS NOT NULL AND rollover,
                encode(taken) DESC NULLS LAST, seq DESC NULLS LAST, encode(result), record DESC NULLS LAST
        ) AS place
    FROM guide_baseline_records AS r
),
paired AS (
    SELECT other.*,
        best.rollover AS best_is_rollover,
        best.pre_dose AS best_is_pre_dose,
        other.result = best.result AS same_result,
        CASE
            WHEN substr(other.taken, 1, least(10, length(best.taken))) <> substr(best.taken, 1, least(10, length(other.taken))) THEN FALSE
            WHEN length(other.taken) >= 10 AND length(best.taken) >= 10 THEN TRUE
        END AS same_date
    FROM ranked AS other
    JOIN ranked AS best
        ON best.domain = other.domain AND best.usubjid = other.usubjid AND best.test_key = other.test_key AND best.place = 1
),
classified AS (
    SELECT paired.*,
        CASE
            WHEN place = 1 THEN NULL
            WHEN result IS NULL THEN 'missing'
            WHEN NOT coalesce(best_is_pre_dose, FALSE) THEN 'unclassified'
            WHEN NOT best_is_rollover AND rollover AND pre_dose AND NOT same_date THEN 'a'
            WHEN best_is_rollover AND NOT rollover AND NOT pre_dose THEN 'b'
            WHEN best_is_rollover AND rollover AND pre_dose AND NOT same_date THEN 'c'
            WHEN NOT best_is_rollover AND NOT rollover AND pre_dose AND same_date AND NOT same_result THEN 'd'
            WHEN NOT best_is_rollover AND NOT rollover AND pre_dose AND same_date THEN 'e'
            ELSE 'unclassified'
        END AS outcome
    FROM paired
)
SELECT domain, usubjid, testcd, seq,
    coalesce(outcome, min(nullif(outcome, 'missing')) OVER (PARTITION BY domain, usubjid, test_key), 'missing') AS scenario,
    place = 1 OR outcome = 'unclassified' AS kept,
    dataset, record, test_key, dtc, first_dose, pre_dose, rollover, result
FROM classified
