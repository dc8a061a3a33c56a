{# Parameters: members, the positions of the column's groups; control, that of the control. #}
-- Purpose: set one column, as curve 1, against the control, as curve 2. The other groups take no part.
-- One row: one time at which somebody in a stratum and one of the two leaves.
SELECT stratum, curve, time, sum(events) AS events, sum(competing) AS competing, sum(leaving) AS leaving
FROM (
    SELECT stratum, CASE WHEN curve = {{ control }} THEN 2 ELSE 1 END AS curve, time, events, competing, leaving
    FROM group_times
    WHERE curve IN ({{ members | join(", ") }}, {{ control }})
) AS compared
GROUP BY stratum, curve, time
