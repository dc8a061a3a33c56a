{# Parameters: design. #}
{% set excess = "n * control_denom - control_n * denom" %}
{% set rate = "100 * " ~ design.cases ~ " / nullif(person_years, 0)" %}
-- Purpose: each cell's {{ "rates and comparisons" if design.exposures and design.tests else "rate" if design.exposures else "comparisons" }}, per 100. One row: one cell.
SELECT {{ "shown_cells.*" if design.tests else "*" }}
{%- if design.exposures %}, {{ rate }} AS rate{% endif %}
{%- if "fisher" in design.tests %}, p_value{% endif %}
{%- if "risk" in design.differences %},
    CASE WHEN shown_cells.pair_key IS NOT NULL THEN {{ excess }} END AS excess
{%- endif %}
{%- if "rate" in design.differences %},
    CASE WHEN shown_cells.pair_key IS NOT NULL THEN {{ rate }} - 100 * control_{{ design.cases }} / nullif(control_person_years, 0) END AS rate_diff
{%- endif %}
{%- for measure in design.differences %},
    {{ measure }}_limits.lower_limit AS {{ measure }}_diff_lower, {{ measure }}_limits.upper_limit AS {{ measure }}_diff_upper
{%- endfor %}

{% if design.tests %}
FROM shown_cells
  {% if "fisher" in design.tests %}
LEFT JOIN fisher ON fisher.pair_key = shown_cells.pair_key
  {% endif %}
  {% for measure in design.differences %}
LEFT JOIN {{ measure }}_limits ON {{ measure }}_limits.pair_key = shown_cells.pair_key
  {% endfor %}
{% else %}
FROM ranked JOIN shell USING ({{ (design.page_keys + design.row_keys + design.ranked_grade_keys) | join(", ") }})
{% endif %}
