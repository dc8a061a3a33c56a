{# Parameters: design. #}
{% from "summary/values.sql" import join_cells %}
-- Purpose: those counts by column. One row: one level that occurs in one cell.
SELECT block, cell, level, CAST(sum(frequency) AS BIGINT) AS frequency
FROM level_counts {{ join_cells(design) }}
GROUP BY block, cell, level
