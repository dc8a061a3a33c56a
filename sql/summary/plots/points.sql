{# Parameters: design; source, a step with x and y. #}
{% from "summary/plots/values.sql" import group_columns %}
{% from "summary/values.sql" import join_cells %}
-- Purpose: the result `points`. One row: one point of one figure.
SELECT {{ group_columns(design) }}, USUBJID AS usubjid, x, y
FROM {{ source }} {{ join_cells(design) }}
WHERE x IS NOT NULL AND y IS NOT NULL
ORDER BY cell, encode({{ source }}.USUBJID), x, y
