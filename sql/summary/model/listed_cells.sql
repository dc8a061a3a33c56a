-- Purpose: the cells in order. One row: one cell in one group.
SELECT * FROM model_cells ORDER BY cell
