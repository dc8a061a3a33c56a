-- Purpose: one side of a comparison, with its keys as text that is spelt alike on both sides.
-- Parameters: table; side, which is a or b; keys and values, as pairs of variables; printed.
-- One row: one record. Records that share a key are numbered in the order of their values, so that equal ones pair up.
{% macro as_number(variable) -%}
TRY_CAST({{ variable | name }} AS DOUBLE)
{%- endmacro %}
{% macro as_text(variable, pair) -%}
{% if "boolean" in pair.kinds and not pair.is_numeric %}lower{% endif %}(nullif(trim(CAST({{ variable | name }} AS TEXT)), ''))
{%- endmacro %}
SELECT
    *,
    row_number() OVER (
        PARTITION BY {% for pair in keys %}key{{ loop.index }}{{ ", " if not loop.last }}{% endfor %}

        ORDER BY {% for pair in values %}number{{ loop.index }}, text{{ loop.index }}, {% endfor %}record
    ) AS repeat
FROM (
    SELECT
{% for pair in keys %}
        coalesce({% if pair.is_numeric %}printf('%.15g', {{ as_number(pair[side]) }} + 0), {% endif %}{{ as_text(pair[side], pair) }}, '') AS key{{ loop.index }},
{% endfor %}
{% for pair in values %}
        {{ as_number(pair[side]) if pair.is_numeric else "CAST(NULL AS DOUBLE)" }} AS number{{ loop.index }},
        {{ as_text(pair[side], pair) }} AS text{{ loop.index }},
{% endfor %}
        _record AS record
    FROM {{ table }}
{% if printed %}
    WHERE {{ keys[0][side] | name }} IS NOT NULL
{% endif %}
) AS spelt
