{# Parameters: blocks, those of the variables tested. #}
-- Purpose: the values that tests take. One row: one distinct value of one variable in one cell.
SELECT block, cell, CAST(value AS DOUBLE) AS value, frequency
FROM value_counts
WHERE block IN ({{ blocks | literals }}) AND value IS NOT NULL
