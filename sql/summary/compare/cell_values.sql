{# Parameters: design; blocks, those of the variables tested. #}
{% from "summary/values.sql" import join_cells %}
-- Purpose: the values that tests take. One row: one distinct value of one variable in one cell.
SELECT block, cell, CAST(value AS DOUBLE) AS value, CAST(sum(frequency) AS BIGINT) AS frequency
FROM value_counts {{ join_cells(design) }}
WHERE block IN ({{ blocks | literals }}) AND value IS NOT NULL
GROUP BY block, cell, value
