-- Purpose: values that point to adjudicated data or to another study.
{# Parameters: none. #}
-- One row: a value of a variable, with its topic and its number of records.
WITH topics AS (
    SELECT dataset, variable, value, records,
        CASE
            WHEN variable = 'STUDYID' THEN 'study'
            WHEN NOT regexp_matches(variable, '^(..S?CAT|..EVAL|QEVAL|QLABEL)$') THEN NULL
            WHEN regexp_matches(upper(value), 'ADJUDICAT|(END ?POINTS?|EVENTS?) COMMITTEE') THEN 'adjudication'
            WHEN regexp_matches(upper(value), 'ROLL.?OVER|(PARENT|FEEDER|LEAD.IN) (STUDY|TRIAL)') THEN 'carried'
        END AS topic
    FROM study_values
)
SELECT topic, dataset, variable, value, records
FROM topics
WHERE topic IS NOT NULL
ORDER BY encode(dataset), encode(variable), encode(value)
