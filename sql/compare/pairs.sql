-- Purpose: match the two sides on their keys, and judge each value. Two missing values are equal.
-- Numbers may differ by the tolerance, and by the rounding of the last digits that a change of file format brings.
-- Parameters: keys and values, as pairs of variables; counts, the values that are zero in a row that may be absent; printed.
-- One row: one record of either side, with its match if it has one.
{% macro shown(side, n) -%}
CASE WHEN {{ side }}.number{{ n }} IS NULL THEN {{ side }}.text{{ n }} ELSE printf('%.15g', {{ side }}.number{{ n }}) END
{%- endmacro %}
SELECT
    a.record AS record_a,
    b.record AS record_b,
    coalesce(a.repeat, b.repeat) AS repeat,
    concat_ws(', '
{% for pair in keys %}
        , {{ ("" if printed else pair.name ~ "=") | literal }} || nullif(coalesce(a.key{{ loop.index }}, b.key{{ loop.index }}), '')
{% endfor %}
    ) AS key,
{% if counts %}
    -- Zero is 0, 0.0, 0 (0.0%), 0/86 (0.0) or 0 (0.0) [0]. An empty value may stand beside a zero.
    (a.record IS NULL OR b.record IS NULL) AND regexp_full_match(
        concat_ws(' '
  {% for pair in values %}
    {% if pair in counts %}
            , a.text{{ loop.index }}, b.text{{ loop.index }}
    {% endif %}
  {% endfor %}
        ),
        '([ (\[]*0([.]0*)?(/[0-9]+)?[ %)\]]*)+'
    ) AS is_absent_zero
{% else %}
    false AS is_absent_zero
{% endif %}
{% for pair in values %}
  {% set n = loop.index %}
    , {{ shown("a", n) }} AS a{{ n }}
    , {{ shown("b", n) }} AS b{{ n }}
    , CASE
        WHEN isfinite(a.number{{ n }}) AND isfinite(b.number{{ n }})
            THEN abs(a.number{{ n }} - b.number{{ n }})
                > {{ pair.tolerance | literal }} + 1e-11 * greatest(abs(a.number{{ n }}), abs(b.number{{ n }}))
        ELSE a.text{{ n }} IS DISTINCT FROM b.text{{ n }}
    END AS differs{{ n }}
{% endfor %}
FROM rows_a AS a
FULL JOIN rows_b AS b
    ON a.repeat = b.repeat{% for pair in keys %} AND a.key{{ loop.index }} = b.key{{ loop.index }}{% endfor %}
