-- Purpose: reconcile a protocol deviation log with DV. Rows pair off one to one, so a repeat is not hidden.
-- Parameters: `study`; `log`; `wanted`, its rows that belong in DV; `pairs`, each a log variable and its DV variable.
-- One row: a row of the log, or a DV record that has none.
{% import "checks/macros.sql" as m %}
{% macro comparable(value) %}coalesce(upper(trim(replace({{ value }}, '|', '/'))), ''){% endmacro %}
WITH logged AS (
    SELECT coalesce({{ wanted or "TRUE" }}, FALSE) AS wanted,
        {% for variable, _ in pairs %}{{ comparable(m.text(variable | name, variable.kind)) }}{{ " || ' | ' || " if not loop.last }}{% endfor %} AS match_values
    FROM {{ log }}
),
submitted AS (
    SELECT dv.USUBJID AS usubjid, dv.DVSEQ AS seq,
    {% for variable, target in pairs %}
        {% set value = "s.subjid" if target == "SUBJID" else m.text("dv." ~ target | name, study.kind("DV", target)) %}
        {{ comparable("substr(" ~ value ~ ", 1, 10)" if variable.kind == "date" else value) }}{{ " || ' | ' ||" if not loop.last else " AS match_values" }}
    {% endfor %}
    FROM {{ study.rows("DV", ["USUBJID", "DVSEQ"] + pairs | map("last") | list) }} AS dv
    LEFT JOIN guide_subjects AS s ON s.usubjid = dv.USUBJID
),
log_rows AS (
    SELECT match_values, wanted, row_number() OVER (PARTITION BY match_values ORDER BY wanted DESC) AS occurrence FROM logged
),
dv_rows AS (
    SELECT match_values, usubjid, seq, row_number() OVER (PARTITION BY match_values ORDER BY seq) AS occurrence FROM submitted
)
SELECT
    CASE
        WHEN l.wanted IS NULL THEN 'not in log'
        WHEN l.wanted AND d.occurrence IS NULL THEN 'not in DV'
        WHEN l.wanted THEN 'matched'
        WHEN d.occurrence IS NULL THEN 'filtered out'
        ELSE 'in DV despite filter'
    END AS status,
    coalesce(l.match_values, d.match_values) AS match_values, d.usubjid, d.seq
FROM log_rows AS l
FULL JOIN dv_rows AS d ON d.match_values = l.match_values AND d.occurrence = l.occurrence
