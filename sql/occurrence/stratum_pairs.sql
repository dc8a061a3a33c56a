{# Parameters: columns; design. #}
{% set beside = "OVER (PARTITION BY " ~ (["row_order"] + columns.subgroup_keys + design.grade_keys + ["stratum"]) | join(", ") ~ ")" %}
-- Purpose: the counts to compare: 1 is the column's, 0 the control's. One row: one compared cell in one stratum.
SELECT * FROM (
    SELECT pair_key, n AS n1, denom AS denom1
{%- for name in ("n", "denom") %},
        max(CASE WHEN column_label = {{ columns.control | literal }} THEN {{ name }} END) {{ beside }} AS {{ name }}0
{%- endfor %}

    FROM stratum_cells
) AS beside WHERE pair_key IS NOT NULL
