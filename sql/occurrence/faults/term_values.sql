{# Parameters: design; counts, a step's name. #}
{% from "occurrence/macros.sql" import own_term %}
-- Purpose: each level's observed values, to warn of those that are blank or that the spec does not provide for.
-- One row: one value of one level.
SELECT DISTINCT {{ "block" if design.has_blocks else "1 AS block" }}, depth, {{ own_term(design) }} AS value,
    {{ "sort_value IS NOT NULL" if design.has_sort_values else "FALSE" }} AS has_sort_value
FROM {{ counts }}
WHERE depth > 0
