{# Parameters: table, a SUPP-- dataset. #}
{% from "core/values.sql" import as_text %}
{% macro text(name) %}{{ as_text(name, table.variable(name).kind) if name in table else "CAST(NULL AS TEXT)" }}{% endmacro %}
-- Purpose: the qualifiers that there are, and a subject for whom one has two values on a record.
-- One row: one QNAM with one IDVAR.
SELECT name, link, max(label) AS label, min(CASE WHEN answers > 1 THEN subject END) AS conflict
FROM (
    SELECT upper({{ text("QNAM") }}) AS name, upper({{ text("IDVAR") }}) AS link, {{ text("USUBJID") }} AS subject,
        trim({{ text("IDVARVAL") }}, ' ') AS record, max({{ text("QLABEL") }}) AS label, count(DISTINCT QVAL) AS answers
    FROM {{ table }}
    WHERE QNAM IS NOT NULL
    GROUP BY 1, 2, 3, 4
) AS qualified
GROUP BY name, link
ORDER BY name, link
