{# Parameters: query. #}
-- Purpose: learn the columns of the spec's query, and let the engine find any fault in it. One row: there are none.
SELECT * FROM (
{{ query.sql }}
) AS queried LIMIT 0
