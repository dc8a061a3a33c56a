{# Parameters: design; percentiles, the share of the values below each, by name. #}
{% set wanted = design.statistics %}
{% set log = "ln(CASE WHEN value > 0 THEN value END)" %}
-- Purpose: the statistics as SAS defines them. One row: one variable in one cell.
{% if percentiles %}
-- Percentiles are by definition 5: the value where the running count passes n p, or the mean of two if it meets it.
{% endif %}
SELECT block, cell, max(n) AS n, min(value) AS minimum, max(value) AS maximum, max(total) AS total,
    CASE WHEN min(value) = max(value) THEN min(value) ELSE max(total / nullif(n, 0)) END AS mean,
    CASE WHEN max(n) < 2 THEN NULL WHEN min(value) = max(value) THEN 0
        ELSE sqrt(sum(frequency * power(value - total / nullif(n, 0), 2)) / (max(n) - 1)) END AS sd
{%- if "missing" in wanted %},
    CAST(sum(frequency) - max(n) AS BIGINT) AS missing
{%- endif %}
{%- for name, share in percentiles.items() %}
  {% set reached = share.denominator ~ " * up_to" %}
  {% set needed = (share.numerator ~ " * " if share.numerator > 1 else "") ~ "n" %},
    (min(value) FILTER (WHERE {{ reached }} >= {{ needed }}) + min(value) FILTER (WHERE {{ reached }} > {{ needed }})) / 2 AS {{ name }}
{%- endfor %}
{%- if "geomean" in wanted or "geocv" in wanted %},
    CASE WHEN min(value) > 0 THEN sum(frequency * {{ log }}) / max(n) END AS log_mean
{%- endif %}

FROM ranked_values
GROUP BY block, cell
