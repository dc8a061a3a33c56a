{# Parameters: group; levels; strata, the columns. #}
{% from "survival/macros.sql" import count_of, curve_of %}
-- Purpose: reduce the records to counts, from which all curves and rank tests follow.
-- One row: one time at which somebody in a stratum and group leaves. `curve` is the group's position.
WITH counted AS (
    SELECT
{% for column in strata %}
        {{ column.alias }},
{% endfor %}
        {{ curve_of(group, levels) }} AS curve,
        time,
        {{ count_of("cause = 1") }} AS events,
        {{ count_of("cause > 1") }} AS competing,
        {{ count_of() }} AS leaving
    FROM complete_records
    GROUP BY {% for column in strata %}{{ column.alias }}, {% endfor %}{{ group.alias ~ ", " if group }}time
)
SELECT
    {{ "dense_rank() OVER (ORDER BY " ~ strata | join(", ", "alias") ~ ")" if strata else 1 }} AS stratum,
    curve, time, events, competing, leaving
FROM counted
