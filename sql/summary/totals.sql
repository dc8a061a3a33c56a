{# Parameters: none. #}
-- Purpose: n and the sum. One row: one variable in one cell.
-- The multiples of 2^-20 add up without error, so the sum does not depend on the order of the records.
SELECT block, cell, CAST(sum(CASE WHEN value IS NOT NULL THEN frequency ELSE 0 END) AS BIGINT) AS n,
    sum(frequency * coarse) + sum(frequency * (value - coarse)) AS total
FROM (SELECT *, CAST(floor(value * 1048576 + 0.5) AS DOUBLE) / 1048576 AS coarse FROM value_counts) AS split
GROUP BY block, cell
