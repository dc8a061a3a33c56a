{% import "checks/joins.sql" as joins %}
{% set point = "([0-9]{4}|-)(-(0[1-9]|1[0-2]|-)(-(0[1-9]|[12][0-9]|3[01]|-)(T([01][0-9]|2[0-3]|-)(:([0-5][0-9]|-)(:([0-5][0-9]|-))?([.][0-9]+)?(Z|[-+]([01][0-9]|2[0-3]):[0-5][0-9])?)?)?)?)?" %}
{% set no_such_day = "^(0000|....-(02-3|(04|06|09|11)-31))" %}
{% set leap_year = "^(..(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)" %}
-- Purpose: ISO 8601 dates as CDISC's rules read them. A value with an unknown part is valid by its form alone.
-- Parameters: source and value, the records and their text; by default, every --DTC value of the study.
-- One row: one distinct value. `moment` is its digits down to milliseconds, and `unit` the place of the last known one.
SELECT key1, is_valid, known >= 10 AND key1 NOT LIKE '%/%' AND key1 NOT LIKE '%-:%' AND key1 NOT LIKE '%-' AS is_complete, zone, day,
    CAST(translate(padded, '-T:.', '') AS BIGINT) AS moment,
    CAST(CASE known WHEN 4 THEN 1e13 WHEN 7 THEN 1e11 WHEN 10 THEN 1e9 WHEN 13 THEN 1e7 WHEN 16 THEN 1e5 WHEN 19 THEN 1e3 ELSE sign(known) END AS BIGINT) AS unit,
    86400 * day + 3600 * CAST(substring(padded, 12, 2) AS INTEGER) + 60 * CAST(substring(padded, 15, 2) AS INTEGER)
        + CAST(substring(padded, 18, 2) AS INTEGER) - 60 * zone AS seconds
FROM (
    SELECT key1, is_valid, known, substring(key1, 1, known) || substring('0000-01-01T00:00:00.000', known + 1) AS padded,
        date_diff('second', CAST('2000-01-01' AS TIMESTAMP), CAST(CASE WHEN known >= 10 THEN substring(key1, 1, 10) END AS TIMESTAMP)) / 86400 AS day,
        CASE WHEN known >= 16 AND key1 LIKE '%Z' THEN 0
            WHEN known >= 16 AND regexp_matches(key1, '^[^/]{16,}[-+][0-9]{2}:[0-9]{2}$') THEN CAST(substring(key1, length(key1) - 5, 1) || '1' AS INTEGER)
                * (60 * CAST(substring(key1, length(key1) - 4, 2) AS INTEGER) + CAST(substring(key1, length(key1) - 1, 2) AS INTEGER))
        END AS zone
    FROM (
        SELECT key1, has_form AND (is_real OR regexp_matches(key1, '/|--|-:')) AS is_valid,
            CASE WHEN has_form AND is_real THEN nullif(length(regexp_extract(key1, '^[0-9]{4}(-[0-9]{2}(-[0-9]{2}(T[0-9]{2}(:[0-9]{2}(:[0-9]{2}([.][0-9]{1,3})?)?)?)?)?)?', 0)), 0) END AS known
        FROM (
            SELECT key1, regexp_matches(key1, '^{{ point }}(/{{ point }})?$') AND key1 <> '-' AS has_form,
                NOT regexp_matches(key1, '{{ no_such_day }}') AND (key1 NOT LIKE '____-02-29%' OR regexp_matches(key1, '{{ leap_year }}')) AS is_real
            FROM (
{% if source is defined %}
                SELECT DISTINCT {{ value }} AS key1 FROM {{ joins.records(source) }}
{% else %}
                SELECT DISTINCT value AS key1 FROM study_values WHERE variable LIKE '%DTC'
{% endif %}
            ) AS texts
        ) AS tested
    ) AS measured
) AS parsed
