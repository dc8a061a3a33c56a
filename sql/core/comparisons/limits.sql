{# Parameters: measure, risk or rate; method; z, the normal quantile; previous, the step with the sides. #}
{% set z_value, z_squared = z | literal, (z * z) | literal %}
{# How far one arm's own score limit (Wilson's, for a risk) lies below (-) or above (+) its estimate. #}
{% macro own_margin(x, t, sign) -%}
{% if measure == "risk" -%}
(({{ x }} + {{ z_squared }} / 2 {{ sign }} {{ z_value }} * sqrt({{ x }} * ({{ t }} - {{ x }}) / {{ t }} + {{ z_squared }} / 4)) / ({{ t }} + {{ z_squared }}) - {{ x }} / {{ t }})
{%- else -%}
(({{ z_squared }} / 2 {{ sign }} {{ z_value }} * sqrt({{ x }} + {{ z_squared }} / 4)) / {{ t }})
{%- endif %}
{%- endmacro %}
-- Purpose: confidence limits of the {{ measure }} difference, per 100, by the method {{ method }}. One row: one pair.
SELECT
    pair_key,
    100 * max(CASE WHEN side = 1 THEN lower_limit END) AS lower_limit,
    0 - 100 * max(CASE WHEN side = -1 THEN lower_limit END) AS upper_limit
FROM (
    SELECT
        pair_key, side,
        {{ "greatest(-1, " if measure == "risk" else "(" }}x1 / t1 - x0 / t0 -
{% if method == "miettinen_nurminen" %}
            critical / exp(low + width / 2)
{% elif method == "newcombe" %}
            sqrt(power({{ own_margin("x1", "t1", "-") }}, 2)
               + power({{ own_margin("x0", "t0", "+") }}, 2))
{% elif measure == "risk" %}
            {{ z_value }} * sqrt(x1 * (t1 - x1) / (t1 * t1 * t1) + x0 * (t0 - x0) / (t0 * t0 * t0))
{% else %}
            {{ z_value }} * sqrt(x1 / (t1 * t1) + x0 / (t0 * t0))
{% endif %}
        ) AS lower_limit
    FROM {{ previous }}
) AS sides
GROUP BY pair_key
