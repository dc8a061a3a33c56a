{# Purpose: expressions for values, written so that every engine gives the same answer. #}

{# Sort keys for text: alphabetical, ignoring case, whatever the engine's collation. #}
{% macro alphabetical(text) -%}
encode(upper({{ text }})), encode({{ text }})
{%- endmacro %}

{# Sort keys for the levels of a Factor. Visits with no sort number go by the number that ends them: Week 2, Week 12. #}
{% macro by_text(factor, text) -%}
{% if "VISIT" in factor.name | upper and not factor.sort_sql -%}
encode(upper(rtrim({{ text }}, '0123456789'))), length({{ text }}), {% endif %}{{ alphabetical(text) }}
{%- endmacro %}

{# A value as text. A number has up to 9 decimals, without trailing zeros. #}
{% macro as_text(value, kind) -%}
{% if kind == "text" -%}
{{ value }}
{%- elif kind == "number" -%}
CASE WHEN {{ value }} = floor({{ value }}) THEN CAST(CAST({{ value }} AS DECIMAL(38, 0)) AS TEXT) {# -#}
ELSE rtrim(rtrim(CAST(CAST({{ value }} AS DECIMAL(38, 9)) AS TEXT), '0'), '.') END
{%- else -%}
CAST({{ value }} AS TEXT)
{%- endif %}
{%- endmacro %}

{# True is 1, and false is 0. #}
{% macro truth_as_number(value) -%}
CAST(CAST({{ value }} AS INTEGER) AS DOUBLE)
{%- endmacro %}

{# A dataset, as library.name. #}
{% macro relation(table) -%}
{{ table.library | plain_name }}.{{ table.name | plain_name }}
{%- endmacro %}

{# The place of a grade in text that needs no format: MILD, MODERATE, SEVERE, 3 or Grade 3, and if `signed` also -3. #}
{% macro grade_number(grade, signed=false) -%}
CASE upper({{ grade }}) WHEN 'MILD' THEN 1 WHEN 'MODERATE' THEN 2 WHEN 'SEVERE' THEN 3
    ELSE CASE WHEN regexp_matches(upper({{ grade }}), '^ *(GRADE)? *{{ "-?" if signed }}[0-9]+$') THEN CAST({{ plain_grade(grade) }} AS DOUBLE) END
    END
{%- endmacro %}

{# A grade without its spelling: "Grade 3" is 3, and "Severe" is SEVERE. #}
{% macro plain_grade(text) -%}
trim(replace(upper({{ text }}), 'GRADE', ''), ' ')
{%- endmacro %}
