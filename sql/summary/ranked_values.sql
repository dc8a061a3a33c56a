{# Parameters: percentiles. #}
{% set over = "OVER (PARTITION BY block, cell)" %}
-- Purpose: each value beside its cell's n and sum. The sum is taken in two parts, of which the multiples of 2^-20 add up
-- without error, so that it does not depend on the order of the records. One row: one value in one cell.
SELECT block, cell, value, frequency,
{% if percentiles %}
    sum(frequency) OVER (PARTITION BY block, cell ORDER BY value NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS up_to,
{% endif %}
    sum(CASE WHEN value IS NOT NULL THEN frequency ELSE 0 END) {{ over }} AS n,
    sum(frequency * coarse) {{ over }} + sum(frequency * (value - coarse)) {{ over }} AS total
FROM (SELECT *, CAST(floor(value * 1048576 + 0.5) AS DOUBLE) / 1048576 AS coarse FROM value_counts) AS split
