{# Parameters: design; shell, a step's name. #}
{% set names = ["n", "denom"] + (["person_years"] if design.exposures else []) + (["events"] if design.cases == "events" else []) %}
-- Purpose: set each cell beside the control's in its row. One row: one cell.
SELECT *
{%- for name in names %},
    max(CASE WHEN column_label = {{ design.columns.control | literal }} THEN {{ name }} END) OVER (PARTITION BY {{ (design.group_keys + design.row_keys + design.grade_keys) | join(", ") }}) AS control_{{ name }}
{%- endfor %}

FROM {{ shell }}
