{# Parameters: percentiles. #}
-- Purpose: each value beside its cell's totals{{ " and the running count" if percentiles }}. One row: one value in one cell.
SELECT block, cell, value, frequency, n, total
{%- if percentiles %}, CAST(sum(frequency) OVER (
    PARTITION BY block, cell ORDER BY value NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS BIGINT) AS up_to
{%- endif %}

FROM value_counts JOIN totals USING (block, cell)
