{# Parameters: design; request; is_stratified. #}
{% set keys = design.columns.subgroup_keys if request.strata_of_subjects else design.group_keys %}
-- Purpose: each column's N in each stratum. One row: one cell in one stratum.
{% if is_stratified %}
SELECT cell, stratum, subjects
FROM (
    SELECT {{ (keys + ["column_order"]) | join(", ") }}, stratum, count(*) AS subjects
    FROM subject_strata JOIN {{ design.columns.arms_step }} USING (arm) WHERE stratum <> '' GROUP BY {{ (keys + ["column_order"]) | join(", ") }}, stratum
) AS sizes JOIN cells USING ({{ (keys + ["column_order"]) | join(", ") }})
{% else %}
SELECT cell, '' AS stratum, denom AS subjects FROM cells
{% endif %}
