{# Parameters: none. Here `population` has subject_meets_row, a row's filter on ADSL. #}
-- Purpose: how many of the subjects who meet a row's filter have an event, and so are counted. One row: the only one.
SELECT count(DISTINCT USUBJID) AS subjects, count(DISTINCT with_event) AS counted
FROM population
LEFT JOIN (SELECT DISTINCT USUBJID AS with_event FROM selected_events) AS occurring ON with_event = USUBJID
WHERE subject_meets_row
