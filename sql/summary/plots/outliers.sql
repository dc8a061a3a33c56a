{# Parameters: design. #}
{% from "summary/plots/values.sql" import group_columns %}
-- Purpose: the result `points`. One row: one value beyond the whiskers.
SELECT {{ group_columns(design) }}, USUBJID AS usubjid, value AS y
FROM fenced_values JOIN cells USING (cell)
WHERE is_within = 0
ORDER BY cell, value, encode(fenced_values.USUBJID)
