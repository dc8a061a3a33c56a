{# Parameters: design; terms, a step's name. #}
-- Purpose: each row itself, as grade_row 0, and with its grades. One row: one term, or one grade of a term.
SELECT *, 0 AS grade_row, '' AS grade, '' AS grade_label, TRUE AS always_shown FROM {{ terms }}
{% for block in design.blocks[:1] if design.across %}
UNION SELECT {{ terms }}.*, grade_row, grade, grade_label, always_shown FROM {{ terms }} CROSS JOIN grade_rows
{% else %}
  {% for block in design.blocks if block.grade %}
UNION SELECT {{ terms }}.*, grade_row, grade, grade_label, always_shown FROM {{ terms }} CROSS JOIN {{ block.grade.column }}_rows WHERE {# -#}
    {{ "block = " ~ block.number ~ " AND " if design.has_blocks }}depth {{ ">=" if block.graded_depths[1:] else "=" }} {{ block.graded_depths[0] }}
  {% endfor %}
{% endfor %}
