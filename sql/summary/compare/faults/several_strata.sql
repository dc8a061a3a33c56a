{# Parameters: none. #}
-- Purpose: find subjects whose records in one group disagree on the stratum. One row: their count, and an example.
SELECT count(DISTINCT USUBJID) AS subjects, min(USUBJID) AS example FROM subject_strata WHERE strata > 1
