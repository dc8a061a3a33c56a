-- Purpose: copy streamed columns of a file into DuckDB, beside any that were copied before.
{# Parameters: `table`; `extend`, whether it already has columns. #}
-- One row: one record of the file, in the file's order.
CREATE OR REPLACE TABLE {{ table }} AS
SELECT * FROM {% if extend %}{{ table }} POSITIONAL JOIN {% endif %}incoming_rows
