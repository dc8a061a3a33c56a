{# Parameters: design; counts, a step's name. #}
-- Purpose: how large the table could become, before it is built. One row: the table.
SELECT
    (SELECT count(DISTINCT column_order) FROM denominators WHERE column_order > 0) AS column_count,
    {{ "(SELECT count(*) FROM subgroups)" if design.columns.subgroups else "1" }} AS subgroup_count,
    {{ "(SELECT count(DISTINCT grade_row) FROM grade_rows)" if design.across else "1" }} AS across_count,
    (SELECT count(*) FROM (SELECT DISTINCT {{ (design.by_keys + design.row_keys) | join(", ") }} FROM {{ counts }}) AS observed) AS row_count
