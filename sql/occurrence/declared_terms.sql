{# Parameters: design; depth; previous, the step with the rows so far. #}
{% from "occurrence/macros.sql" import is_at %}
{% set keys = design.page_keys + (["block"] if design.has_blocks else []) + [depth] %}
-- Purpose: add the declared values of level {{ depth }} under every parent. One row: one table row, perhaps repeated.
SELECT * FROM {{ previous }}
{% for block in design.blocks if block.terms[depth - 1:] and block.terms[depth - 1].factor.format %}
UNION SELECT {{ keys | join(", ") }}
  {%- for other in design.term_depths %}, {{ "value" if other == depth else "level" ~ other }}{% endfor %}
  {{- ", CAST(place AS DOUBLE)" if design.has_sort_values }}{{ ", NULL" if design.lookup and design.lookup.sex }}{{ ", TRUE" if design.sex }}
FROM {{ previous }} CROSS JOIN (VALUES {% for value, number in block.terms[depth - 1].declared_values.items() %}({{ value | literal }}, {{ number | plain_literal }}){{ ", " if not loop.last }}{% endfor %}) AS declared (value, place)
WHERE {{ is_at(design, block, depth - 1) }}
{% endfor %}
