{# Parameters: design; given, the plot's settings; bars, one of confidence, se, sd, quartiles and none. #}
{% from "summary/plots/values.sql" import group_columns %}
{% set lower, upper = {
    "confidence": ["mean - t * sd / sqrt(n)", "mean + t * sd / sqrt(n)"],
    "se": ["mean - sd / sqrt(n)", "mean + sd / sqrt(n)"],
    "sd": ["mean - sd", "mean + sd"],
    "quartiles": ["q1", "q3"],
    "none": ["CAST(NULL AS DOUBLE)", "CAST(NULL AS DOUBLE)"],
}[bars] %}
{% set by_keys = design.by_keys | join(", ") %}
-- Purpose: the result `plotted`: each {{ given.statistic }}, and the ends of its bar. One row: one arm at one visit in one figure.
SELECT {{ group_columns(design) }}, coalesce(n, 0) AS n, {{ given.statistic }} AS centre, {{ lower }} AS lower, {{ upper }} AS upper{{ ", visit_time" if given.to_scale }}
FROM cells LEFT JOIN (SELECT * FROM summaries WHERE n > 0) AS observed USING (cell)
{% if bars == "confidence" %}
LEFT JOIN t_values USING (n)
{% endif %}
{% if given.to_scale %}
JOIN (SELECT {{ by_keys }}, min({{ design.by_keys[-1] }}_sort) AS visit_time FROM selected_records GROUP BY {{ by_keys }}) AS times USING ({{ by_keys }})
{% endif %}
ORDER BY cell
