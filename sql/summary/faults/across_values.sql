{# Parameters: none. #}
-- Purpose: the values that columns under an arm can pool. One row: one value.
SELECT across FROM across_levels
