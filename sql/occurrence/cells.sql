{# Parameters: design. #}
{% from "core/rounding.sql" import number_units, percent_units, units_text %}
{% from "occurrence/labels.sql" import label, level_value, printed_depth, row_type %}
{% from "occurrence/macros.sql" import own_term %}
{% set decimals, tests, subgroups = design.spec.decimals, design.tests, design.columns.subgroups %}
{% set is_measured = tests or design.exposures %}
{% set p_columns, ratios = design.comparisons.p_columns.values() | list, design.comparisons.ratio_decimals %}
{% set is_stratified = design.comparisons.is_stratified("risk_difference") %}
{% set computed = (["rate"] if design.exposures else []) + (["rate_diff"] if "rate" in design.differences else []) + (["risk_diff"] if is_stratified else []) %}
{% for measure in design.differences %}{% set _ = computed.extend([measure ~ "_diff_lower", measure ~ "_diff_upper"]) %}{% endfor %}
{% set left_out = (["grade_row > 0"] if design.across else []) + (["column_order > 0"] if design.columns.has_hidden_total else []) %}
-- Purpose: the result. Percentages round half away from zero, in whole numbers. One row: one cell.
SELECT {{ "nullif(subgroup, '')" if subgroups else "CAST(NULL AS TEXT)" }} AS subgroup, {{ "1 AS " if not design.has_blocks }}block, row_order,
    {{ row_type(design) }} AS row_type, {{ printed_depth(design) }}{{ " AS depth" if printed_depth(design) != "depth" }},
    {%+ for number in design.level_numbers %}{{ level_value(design, number) }} AS level{{ number }}, {% endfor %}{{ label(design) }} AS label,
    column_order, column_label, n, denom, CAST(100 * n AS DOUBLE) / nullif(denom, 0) AS pct,
    {{ units_text("pct_units", decimals, signed=false) }} AS pct_text, events
{%- if tests %},
    {{ p_columns | join(", ") or "CAST(NULL AS DOUBLE) AS p_value" }},
  {%- if is_stratified %} risk_diff, risk_diff_lower, risk_diff_upper
  {%- elif "risk" in design.differences %} CAST(100 * excess AS DOUBLE) / nullif(denom * control_denom, 0) AS risk_diff, risk_diff_lower, risk_diff_upper
  {%- else %} CAST(NULL AS DOUBLE) AS risk_diff, CAST(NULL AS DOUBLE) AS risk_diff_lower, CAST(NULL AS DOUBLE) AS risk_diff_upper{% endif %}
{%- endif %}
{%- for p in p_columns %},
    CASE WHEN {{ p }} < 0.001 THEN '<0.001' WHEN {{ p }} > 0.999 THEN '>0.999' ELSE {{ units_text(p ~ "_units", 3, signed=false) }} END AS {{ p }}_text
{%- endfor %}
{%- for name, places in ratios.items() %},
    {{ name }}, {{ units_text(name ~ "_units", places, signed=false) }} AS {{ name }}_text
{%- endfor %}
{%- if design.exposures %},
    person_years, rate, {{ units_text("years_units", 1) }} AS person_years_text,
    {{ units_text("rate_units", decimals) }} AS rate_text
{%- endif %}
{%- if "rate" in design.differences %}, rate_diff, rate_diff_lower, rate_diff_upper{% endif %}
{%- for measure in design.differences %}{% for part in ("", "_lower", "_upper") %},
    {{ units_text(measure ~ "_diff" ~ part ~ "_units", decimals) }} AS {{ measure }}_diff{{ part }}_text
{%- endfor %}{% endfor %}
{{- ", subgroup_variable, subgroup_order" if subgroups }}{{ ", nullif(row_sex, '') AS sex" if design.sex }}
{%- for key in design.by_keys %}, nullif({{ key }}, '') AS {{ key }}{% endfor %}
{{- ", grade_label AS across, dense_rank() OVER (ORDER BY grade_row) AS across_order" if design.across }}
FROM (
    SELECT *{{ ", " ~ own_term(design) ~ " AS term" if design.term_depths }}, {{ percent_units("n", "denom", decimals) }} AS pct_units
{%- if "risk" in design.differences and not is_stratified %},
        CASE WHEN excess < 0 THEN -1 ELSE 1 END * ({{ percent_units("abs(excess)", "denom * control_denom", decimals) }}) AS risk_diff_units
{%- endif %}
{%- for p in p_columns %},
        {{ number_units(p, 3) }} AS {{ p }}_units
{%- endfor %}
{%- for name, places in ratios.items() %},
        {{ number_units(name, places) }} AS {{ name }}_units
{%- endfor %}
{%- if design.exposures %},
        {{ number_units("person_years", 1) }} AS years_units
{%- endif %}
{%- for name in computed %},
        {{ number_units(name, decimals) }} AS {{ name }}_units
{%- endfor %}

    FROM {{ "measured" if is_measured else "ranked JOIN shell USING (" ~ design.ranked_keys | join(", ") ~ ")" }}
    {{- " WHERE " ~ left_out | join(" AND ") if left_out }}
) AS rounded
ORDER BY row_order, {{ "subgroup_order, " if subgroups }}column_order{{ ", across_order" if design.across }}
