-- Purpose: how much was compared.
{# Parameters: none. #}
-- One row: the comparison.
SELECT
    count(*) FILTER (record_a IS NOT NULL AND record_b IS NOT NULL) AS matched,
    count(*) FILTER (record_a IS NOT NULL AND record_b IS NOT NULL AND repeat > 1) AS repeated,
    count(*) FILTER (is_absent_zero) AS zeros
FROM pairs
