{# Parameters: none. #}
-- Purpose: Efron's method takes d tied events one by one, as if 0/d, 1/d, ... of each had already left the risk set.
-- One row: one event.
SELECT slot, (row_number() OVER (PARTITION BY slot ORDER BY model_rows.cell) - 1) / tied AS fraction
FROM model_rows
JOIN model_cells ON model_cells.cell = model_rows.cell
WHERE is_event
