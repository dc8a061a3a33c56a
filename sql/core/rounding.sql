{# Purpose: the one rule for rounding, as analyses/core/rounding.py has it. A unit is 1/10^decimals. #}

{# 100 n / d in units, half away from zero, for n >= 0. Whole numbers only, so a half is exactly a half. #}
{% macro percent_units(n, d, decimals) -%}
({{ 200 * 10 ** decimals }} * {{ n }} + {{ d }}) // nullif(2 * {{ d }}, 0)
{%- endmacro %}

{# A computed number in units, half away from zero. Half a unit of its twelfth digit restores a half that floating
   point lost. #}
{% macro number_units(value, decimals) -%}
{% set scaled = "abs(" ~ value ~ ") * " ~ 10 ** decimals %}
CAST(sign({{ value }}) * floor({{ scaled }} + 0.5 + 5e-12 * power(10, floor(log10(greatest({{ scaled }}, 0.1))))) AS BIGINT)
{%- endmacro %}

{# A number of units as text: 288 with one decimal is 28.8, and there is no minus zero. #}
{% macro units_text(units, decimals, signed=true) -%}
{% set size = "abs(" ~ units ~ ")" if signed else units %}
{% set fraction = "CAST(" ~ size ~ " % " ~ 10 ** decimals ~ " AS TEXT)" %}
{% if decimals == 0 -%}
CAST({{ units }} AS TEXT)
{%- else -%}
{{ "CASE WHEN " ~ units ~ " < 0 THEN '-' ELSE '' END || " if signed }}CAST({{ size }} // {{ 10 ** decimals }} AS TEXT) || '.' || {# -#}
{{ fraction if decimals == 1 else "lpad(" ~ fraction ~ ", " ~ decimals ~ ", '0')" }}
{%- endif %}
{%- endmacro %}
