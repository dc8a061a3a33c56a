{# Parameters: records. #}
-- Purpose: find whether a variable's own condition selects anything. One row: the whole table.
SELECT count(*) AS selected FROM {{ records.step }}
