{# Parameters: design. #}
{% set compared = ["n", "denom", "control_n", "control_denom"] %}
{% if design.exposures %}
  {% set compared = compared + ["person_years", "control_person_years"] + (["events", "control_events"] if design.cases == "events" else []) %}
{% endif %}
{% if design.comparisons.strata %}
  {% set compared = ["row_order"] + (["subgroup_order"] if design.columns.subgroups else []) + design.grade_keys + ["column_order"] %}
{% endif %}
-- Purpose: the cells that show. One is compared if it and the control have subjects, and share none.{{ " Cells with the same counts share a pair_key, and its results." if not design.comparisons.strata }} One row: one cell.
SELECT *, CASE WHEN column_label NOT IN ({{ design.columns.uncompared | literals }}) AND denom > 0 AND control_denom > 0
    THEN dense_rank() OVER (ORDER BY {{ compared | join(", ") }}) END AS pair_key
FROM ranked JOIN compared USING ({{ design.ranked_keys | join(", ") }})
