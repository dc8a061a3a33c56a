{# Parameters: none. #}
-- Purpose: find subjects whose exposure would make a rate wrong. One row: the only one.
SELECT count(DISTINCT USUBJID) AS subjects, min(USUBJID) AS example FROM population WHERE days IS NULL OR days < 0
