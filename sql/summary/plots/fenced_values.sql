{# Parameters: design. #}
{% from "summary/values.sql" import join_cells %}
-- Purpose: whether each value is within 1.5 interquartile ranges of its box. The slight margin keeps in a value that
-- is on the fence on paper. One row: one value.
SELECT cell, USUBJID, value1 AS value,
    CASE WHEN greatest(q1 - value1, value1 - q3) <= 1.500000001 * (q3 - q1) THEN 1 ELSE 0 END AS is_within
FROM plotted_records {{ join_cells(design) }} JOIN summaries USING (cell)
WHERE value1 IS NOT NULL
