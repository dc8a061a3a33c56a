-- Purpose: the outcome of reconciling the deviation log with DV.
{# Parameters: none. #}
-- One row: a status that occurs.
SELECT status, count(*) AS records FROM guide_deviations GROUP BY status
