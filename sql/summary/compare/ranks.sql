{# Parameters: none. It reads ranked_cells, the cells that each contrast ranks together. #}
-- Purpose: each value's rank within a contrast. Tied values have their mean rank. One row: one value in one cell of one contrast.
SELECT contrast, cell, frequency,
    CAST(2 * sum(frequency) OVER (PARTITION BY contrast ORDER BY value RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW)
        - sum(frequency) OVER (PARTITION BY contrast, value) + 1 AS DOUBLE) / 2 AS mean_rank
FROM ranked_cells JOIN cell_values USING (block, cell)
