{# Parameters: column_times, the step with the counts of each curve. #}
-- Purpose: swap events and censoring, so that the Kaplan-Meier estimate becomes that of the time of follow-up.
-- One row: one time at which somebody in a stratum and group leaves.
SELECT curve, time, leaving - events - competing AS events, 0 AS competing, leaving FROM {{ column_times }}
