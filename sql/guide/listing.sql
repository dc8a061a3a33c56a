-- Purpose: a trial design dataset, to print.
-- Parameters: `domain`, `columns` and the columns to sort by, `order`.
-- One row: a distinct row of those columns.
{% import "core/values.sql" as c %}
SELECT {% for column in columns %}{{ c.as_text(column | name, study.kind(domain, column)) }} AS {{ (column ~ "_text") | lower | name }}{{ ", " if not loop.last }}{% endfor %}

FROM {{ study.rows(domain, columns + order) }} AS source
GROUP BY {{ (columns + order) | unique | map("name") | join(", ") }}
ORDER BY {% for column in order + columns %}{{ "encode(" ~ column | name ~ ")" if study.kind(domain, column) == "text" else column | name }} NULLS FIRST{{ ", " if not loop.last }}{% endfor %}
