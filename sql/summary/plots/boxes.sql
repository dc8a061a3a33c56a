{# Parameters: design. #}
{% from "summary/plots/values.sql" import group_columns %}
-- Purpose: the result `plotted`: each box, with its median as the centre and its whiskers' ends as the limits.
-- One row: one arm at one visit in one figure.
SELECT {{ group_columns(design) }}, coalesce(n, 0) AS n, median AS centre, lowest AS lower, highest AS upper, q1, q3, mean
FROM cells LEFT JOIN summaries USING (cell)
LEFT JOIN (
    SELECT cell, min(value) AS lowest, max(value) AS highest FROM fenced_values WHERE is_within = 1 GROUP BY cell
) AS whiskers USING (cell)
ORDER BY cell
