{# Parameters: design. #}
{% set se = "sd / sqrt(nullif(n, 0))" %}
{% set formulas = {
    "n": "coalesce(n, 0)", "missing": "coalesce(missing, 0)", "min": "minimum", "max": "maximum", "sum": "total", "se": se,
    "cv": "100 * sd / CASE WHEN abs(mean) > 1e-12 * sd THEN mean END",
    "mean_lower": "mean - t * " ~ se, "mean_upper": "mean + t * " ~ se,
    "geomean": "exp(log_mean)", "geocv": "CASE WHEN log_variance < 700 THEN 100 * sqrt(exp(log_variance) - 1) END",
} %}
{% set wanted = design.statistics %}
{% set optional = design.continuous | selectattr("is_optional") | map(attribute="block") | list if design.by %}
-- Purpose: the statistics that the spec asks for. One row: one number.
SELECT block, cell, CAST(NULL AS TEXT) AS level, 0 AS level_order, place, statistic, CAST(CASE statistic
{% for name in wanted %}
        WHEN '{{ name }}' THEN {{ formulas.get(name, name) }}
{% endfor %}
    END AS DOUBLE) AS value, {{ "data_decimals" if design.measured else "CAST(NULL AS INT) AS data_decimals" }}
FROM cells CROSS JOIN (VALUES
{% for variable in design.continuous %}
    {% for name in variable.statistics %}({{ variable.block }}, {{ design.measured_number(variable) ~ ", " if design.measured }}{{ loop.index }}, '{{ name }}'){{ ", " if not loop.last }}{% endfor %}{{ "," if not loop.last }}
{% endfor %}
) AS asked (block, {{ "measured, " if design.measured }}place, statistic)
LEFT JOIN summaries USING (block, cell)
{% if "geocv" in wanted %}
LEFT JOIN log_variances USING (block, cell)
{% endif %}
{% if "mean_lower" in wanted or "mean_upper" in wanted %}
LEFT JOIN t_values USING (n)
{% endif %}
{% if design.measured %}
LEFT JOIN precisions USING ({{ (design.parameter_keys + ["measured"]) | join(", ") }})
{% endif %}
{% if optional %}
-- A variable that has no values in a group, as a change has none at baseline, is left out there.
LEFT JOIN (SELECT DISTINCT block, by_order, 1 AS has_values FROM summaries JOIN cells USING (cell) WHERE n > 0) AS filled USING (block, by_order)
WHERE has_values = 1{{ " OR block NOT IN (" ~ optional | join(", ") ~ ")" if optional | length < design.continuous | length }}
{% endif %}
