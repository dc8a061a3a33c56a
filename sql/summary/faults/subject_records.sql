{# Parameters: subject. #}
-- Purpose: the records of a subject who has several in a group. One row: one record.
SELECT * FROM told_records WHERE USUBJID = {{ subject | literal }}
