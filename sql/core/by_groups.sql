{# Parameters: by, the Factors; source, a step that has the columns of the macro by_columns. #}
{% from "core/values.sql" import by_text %}
{% set keys %}{% for factor in by %}by{{ loop.index }}{{ ", " if not loop.last }}{% endfor %}{% endset %}
-- Purpose: the groups that the table repeats for, in order. One row: one {{ by | map(attribute="name") | join(" and ") | comment }}.
SELECT {{ keys }},
    row_number() OVER (ORDER BY {% for factor in by %}
      {%- set key = "by" ~ loop.index %}
      {{- key }} = '', {% if factor.sort_sql %}min({{ key }}_sort) NULLS LAST, {% endif %}{{ by_text(factor, key) }}{{ ", " if not loop.last }}
    {%- endfor %}) AS by_order
FROM (
    -- A value has one place, even if its sort number differs from one group to another.
    SELECT {{ keys }}{% for factor in by %}{% if factor.sort_sql %}, min(min(by{{ loop.index }}_sort)) OVER (PARTITION BY {% for n in range(1, loop.index + 1) %}by{{ n }}{{ ", " if not loop.last }}{% endfor %}) AS by{{ loop.index }}_sort{% endif %}{% endfor %}

    FROM {{ source }} GROUP BY {{ keys }}
) AS observed
GROUP BY {{ keys }}
