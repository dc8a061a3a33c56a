{# Parameters: design. #}
{% set comparisons = design.comparisons %}
{% set excess = "n * control_denom - control_n * denom" %}
{% set rate = "100 * " ~ design.cases ~ " / nullif(person_years, 0)" %}
-- Purpose: each cell's {{ "rates and comparisons" if design.exposures and design.tests else "rate" if design.exposures else "comparisons" }}, per 100. One row: one cell.
SELECT {{ "shown_cells.*" if design.tests else "*" }}
{%- if design.exposures %}, {{ rate }} AS rate{% endif %}
{%- for test, name in comparisons.p_columns.items() %}, {{ test }}.p_value{{ " AS " ~ name if not loop.first }}{% endfor %}
{%- if comparisons.is_stratified("risk_difference") %},
    risk_limits.estimate AS risk_diff
{%- elif "risk" in design.differences %},
    CASE WHEN shown_cells.pair_key IS NOT NULL THEN {{ excess }} END AS excess
{%- endif %}
{%- if "rate" in design.differences %},
    CASE WHEN shown_cells.pair_key IS NOT NULL THEN {{ rate }} - 100 * control_{{ design.cases }} / nullif(control_person_years, 0) END AS rate_diff
{%- endif %}
{%- for measure in design.differences %},
    {{ measure }}_limits.lower_limit AS {{ measure }}_diff_lower, {{ measure }}_limits.upper_limit AS {{ measure }}_diff_upper
{%- endfor %}
{%- for ratio in comparisons.ratios %},
    {{ ratio }}.estimate AS {{ ratio }}, {{ ratio }}.lower_limit AS {{ ratio }}_lower, {{ ratio }}.upper_limit AS {{ ratio }}_upper
{%- endfor %}

{% if design.tests %}
FROM shown_cells
  {% for test in design.tests %}
LEFT JOIN {{ comparisons.step_of(test) }} ON {{ comparisons.step_of(test) }}.pair_key = shown_cells.pair_key
  {% endfor %}
{% else %}
FROM ranked JOIN shell USING ({{ design.ranked_keys | join(", ") }})
{% endif %}
