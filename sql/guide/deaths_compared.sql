-- Purpose: set each source's date of a death against the first of DM, DS and AE that gives one.
{# Parameters: none. #}
-- One row: a subject and a source. `days` is how much later its date is; details may well be collected later.
{% import "core/values.sql" as c %}
WITH dated AS (
    SELECT usubjid, source, "date" AS dtc, substr("date", 1, 10) AS day_text FROM guide_deaths
),
expected AS (
    SELECT usubjid,
        coalesce({% for source in ("DM", "DS", "AE") %}max(day_text) FILTER (WHERE source = '{{ source }}'){{ ", " if not loop.last }}{% endfor %}) AS death_day
    FROM dated
    GROUP BY usubjid
),
compared AS (
    SELECT d.usubjid, d.source, d.dtc, iso_compare(d.day_text, e.death_day) AS against,
        iso_study_day(d.day_text, e.death_day) AS relative_day
    FROM dated AS d
    JOIN expected AS e ON e.usubjid = d.usubjid
)
SELECT usubjid, source, dtc,
    coalesce(against = 'before' OR (against = 'after' AND source <> 'DD'), FALSE) AS differs,
    CASE WHEN relative_day > 0 THEN relative_day - 1 ELSE relative_day END AS days
FROM compared
ORDER BY {{ c.alphabetical("usubjid") }}
