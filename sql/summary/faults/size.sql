{# Parameters: design. #}
-- Purpose: how large the table would be. One row: the only one.
SELECT count(*) AS cells, {{ "count(DISTINCT across_order)" if design.across else "1" }} AS across_columns FROM cells
