{# Parameters: pools, the positions of the groups in each, by its own position. #}
-- Purpose: give each pooled column a curve of its own, after those of the groups.
-- One row: as in group_times, once for the group and once for each column that pools it.
SELECT curve, time, events, competing, leaving FROM group_times
{% for position, members in pools.items() %}
UNION ALL SELECT {{ position }}, time, events, competing, leaving FROM group_times WHERE curve IN ({{ members | join(", ") }})
{% endfor %}
