{# Parameters: design; row_facts, a step's name. #}
{% from "occurrence/macros.sql" import family, is_at %}
-- Purpose: where several levels have a threshold, a term of the deepest passes only if its ancestors pass theirs too.
-- One row: one table row.
SELECT {{ design.fact_keys | join(", ") }}{{ ", sort_key" if design.sorted_depths }}{{ ", is_shown" if design.hides_empty_rows }}, passes AND CASE
{% for block in design.blocks if block.cuts %}
    WHEN {{ is_at(design, block, block.cut_depth) }} THEN TRUE
  {%- for depth in block.cuts if depth < block.cut_depth %} AND bool_or(depth = {{ depth }} AND passes) {{ family(design, depth) }}{% endfor %}

{% endfor %}
    ELSE FALSE END AS passes
FROM {{ row_facts }}
