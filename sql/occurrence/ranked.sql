{# Parameters: design. #}
{% from "core/values.sql" import alphabetical %}
{% from "occurrence/macros.sql" import family, is_at %}
{% set graded = design.ranked_grade_keys %}
{% set deepest = design.term_depths | length %}
{% macro is_term(depth) %}depth = {{ depth }}{{ " AND grade_row = 0" if graded }}{% endmacro %}
{# What a row takes from its ancestors and descendants, what it sorts on, and what it must meet to show. #}
{% set taken, shows = [], ["is_shown"] if graded or design.sex else [] %}
{% set order = [((["subgroup_order"] if design.has_subgroup_pages else []) + (["by_order"] if design.by else []) + (["block"] if design.has_blocks else [])) | join(", ")] %}
{% for depth in design.term_depths %}
  {% set term, over = "level" ~ depth, family(design, depth) %}
  {% set sort = "sort_key" if depth == deepest and not graded else "sort" ~ depth %}
  {% if depth in design.sorted_depths and sort != "sort_key" %}
    {% set _ = taken.append("max(CASE WHEN " ~ is_term(depth) ~ " THEN sort_key END) " ~ over ~ " AS " ~ sort) %}
  {% endif %}
  {% set labels %}
    {% for block in design.blocks if block.terms[depth - 1:] and block.terms[depth - 1].sort != "preloadfmt" %}
      {% for value, label in block.terms[depth - 1].relabelled.items() %} WHEN {{ "block = " ~ block.number ~ " AND " if design.has_blocks }}{{ term }} = {{ value | literal }} THEN {{ label | literal }}{% endfor %}
    {% endfor %}
  {% endset %}
  {% if labels %}
    {% set _ = taken.append("CASE" ~ labels ~ " ELSE " ~ term ~ " END AS label" ~ depth) %}
  {% endif %}
  {% set _ = order.append("depth >= " ~ depth ~ ", " ~ term ~ " = '', " ~ (sort ~ " NULLS LAST, " if depth in design.sorted_depths else "")
      ~ (alphabetical("label" ~ depth) ~ ", encode(" ~ term ~ ")" if labels else alphabetical(term))) %}
  {% set uncut = design.blocks_uncut_at(depth) %}
  {% if design.blocks | selectattr("cut_depth", "ge", depth) | list %}
    {% set is_own = depth == deepest and not graded %}
    {% set _ = taken.append("bool_or(passes" ~ (" AND is_shown" if design.sex else "") ~ ") " ~ over ~ " AS passing" ~ depth) if not is_own %}
    {% set _ = shows.append("(depth < " ~ depth ~ " OR " ~ ("passes" if is_own else "passing" ~ depth) ~ (" OR block IN (" ~ uncut | literals ~ ")" if uncut else "") ~ ")") %}
  {% endif %}
  {% if design.sex %}
    {% set _ = taken.append("bool_or(" ~ is_term(depth) ~ " AND is_shown) " ~ over ~ " AS shown" ~ depth) %}
    {% set _ = shows.append("(depth < " ~ depth ~ " OR shown" ~ depth ~ ")") %}
  {% endif %}
{% endfor %}
{% set unlabelled = design.blocks | rejectattr("label") | map(attribute="number") | list %}
{% if unlabelled %}
  {% set _ = shows.append("(depth > 0" ~ (" OR grade_row > 0" if graded else "") ~ (" OR block NOT IN (" ~ unlabelled | literals ~ ")" if design.has_blocks else "") ~ ")") %}
{% endif %}
{% set source = ("passing_lines" if design.has_several_cuts else "row_facts") ~ (" JOIN by_groups USING (" ~ design.by_keys | join(", ") ~ ")" if design.by else "") %}
{% set order = (order + graded) | select | list or ["depth"] %}
-- Purpose: the rows in order, each under its parent; ties go alphabetically, and uncoded terms last.{{ " A parent shows if a term under it passes." if design.has_threshold }} One row: one table row that shows.
SELECT {{ (design.page_keys + design.row_keys + graded) | join(", ") }}, row_number() OVER (ORDER BY
    {{ order | join(",\n    ") }}) AS row_order
{% if taken %}
FROM (SELECT *, {{ taken | join(", ") }} FROM {{ source }}) AS judged
{% else %}
FROM {{ source }}
{% endif %}
{% if shows %}
WHERE {{ shows | join(" AND ") }}
{% endif %}
