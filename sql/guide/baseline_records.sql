-- Purpose: baseline records that share their key with another, each placed against the subject's first dose.
-- Parameters: `study`; `sources`, each a findings domain with its conditions for baseline and for rollover;
--   `key`, its suffixes.
-- One row: such a record. `pre_dose` is NULL when the dates cannot tell.
{% import "checks/macros.sql" as m %}
{# The part of an ISO 8601 value that is known from the year on, without any time zone. #}
{% macro known_part(dtc) -%}
CASE
{% for pattern, length in [("-NN-NNTNN:NN:NN", 19), ("-NN-NNTNN:NN", 16), ("-NN-NNTNN", 13), ("-NN-NN", 10), ("-NN", 7), ("", 4)] %}
            WHEN regexp_matches({{ dtc }}, '^[0-9]{4}{{ pattern | replace("NN", "[0-9]{2}") }}') THEN substr({{ dtc }}, 1, {{ length }})
{% endfor %}
        END
{%- endmacro %}
WITH baselines AS (
{% for source in sources %}
    {% set domain, prefix = source.domain.name, source.domain.prefix %}
    {% set suffixes = key + ["SEQ", "DTC", "ORRES", "STRESC", "STRESN"] %}
    {% macro text(suffix) %}{{ m.text((prefix ~ suffix) | name, study.kind(domain, prefix ~ suffix)) }}{% endmacro %}
    SELECT {{ domain | literal }} AS domain, _dataset AS dataset, _record AS record, USUBJID AS usubjid,
        {{ text("TESTCD") }} AS testcd,
        ''{% for suffix in key if prefix ~ suffix in source.domain %} || coalesce({{ (prefix ~ suffix ~ "=") | literal }} || {{ text(suffix) }} || '; ', ''){% endfor %} AS test_key,
        {{ (prefix ~ "SEQ") | name }} AS seq,
        replace({{ text("DTC") }}, ' ', 'T') AS dtc,
        coalesce({{ text("STRESN") }}, {{ text("STRESC") }}, {{ text("ORRES") }}) AS result,
        coalesce({{ source.rollover or "FALSE" }}, FALSE) AS rollover
    FROM {{ study.rows(domain, ["USUBJID"] + source.columns + study.with_prefix(domain, suffixes)) }} AS source
    WHERE {{ source.baseline }} AND USUBJID IS NOT NULL
    {{ "UNION ALL" if not loop.last }}
{% else %}
    SELECT '' AS domain, '' AS dataset, CAST(0 AS BIGINT) AS record, '' AS usubjid, '' AS testcd, '' AS test_key,
        CAST(0 AS DOUBLE) AS seq, '' AS dtc, '' AS result, FALSE AS rollover
    WHERE FALSE
{% endfor %}
),
counted AS (
    SELECT baselines.*, count(*) OVER (PARTITION BY domain, usubjid, test_key) AS records FROM baselines
),
dosed AS (
    SELECT b.*, replace(coalesce(s.exposure_start, s.reference_start), ' ', 'T') AS first_dose
    FROM counted AS b
    LEFT JOIN guide_subjects AS s ON s.usubjid = b.usubjid
    WHERE b.records > 1
),
known AS (
    SELECT dosed.*,
        {{ known_part("dtc") }} AS taken,
        {{ known_part("first_dose") }} AS dose
    FROM dosed
),
-- Two values are compared only as far as both go.
trimmed AS (
    SELECT known.*, substr(taken, 1, length(dose)) AS taken_part, substr(dose, 1, length(taken)) AS dose_part FROM known
)
SELECT domain, dataset, record, usubjid, testcd, rtrim(test_key, '; ') AS test_key, seq, dtc, result, rollover, first_dose, taken,
    CASE
        WHEN taken_part <> dose_part THEN encode(taken_part) < encode(dose_part)
        -- On dosing day, a record is pre-dose unless both have times and its own is later.
        WHEN length(taken_part) >= 10 THEN TRUE
    END AS pre_dose
FROM trimmed
