{# Parameters: none. #}
-- Purpose: where the Kaplan-Meier plot marks censoring.
-- One row: one time at which somebody in a group leaves without the event.
SELECT DISTINCT curve, time FROM group_times WHERE leaving > events ORDER BY curve, time
