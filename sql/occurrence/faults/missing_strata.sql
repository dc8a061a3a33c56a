{# Parameters: none. #}
-- Purpose: count the subjects who have no stratum. One row: the count.
SELECT count(DISTINCT USUBJID) AS subjects FROM population WHERE stratum = ''
