{# Parameters: columns; design. #}
{% set keys = ["row_order"] + columns.subgroup_keys + design.grade_keys + ["column_label", "pair_key", "stratum"] %}
{% set counted = design.group_keys + design.row_keys + design.grade_keys + ["column_order", "stratum"] %}
-- Purpose: the cells that show, counted within each stratum. One row: one cell in one stratum.
SELECT {{ keys | join(", ") }}, coalesce(sum(counted){{ " FILTER (WHERE row_sex IN ('', sex))" if design.sex }}, 0) AS n,
{% if design.own_denominators %}
    min(CASE{% for own in design.own_denominators %} WHEN {{ own.rows }} THEN subjects_{{ own.name }}{% endfor %} ELSE subjects END) AS denom
{% else %}
    min(subjects) AS denom
{% endif %}
FROM shown_cells JOIN stratum_sizes USING ({{ (columns.subgroup_keys + ["column_order", "column_label"]) | join(", ") }})
LEFT JOIN (
    SELECT {{ counted | join(", ") }}{{ ", sex" if design.sex }}, n AS counted FROM counts JOIN {{ columns.arms_step }} USING (arm)
) AS in_columns USING ({{ counted | join(", ") }})
GROUP BY {{ keys | join(", ") }}
