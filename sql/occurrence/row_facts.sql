{# Parameters: design; shell, a step's name. #}
{% from "occurrence/macros.sql" import is_at %}
{% from "occurrence/row_rules.sql" import is_always_shown, passes, sort_key %}
{% set keys = design.fact_keys | join(", ") %}
{% set sort_keys = [] %}
{% for _, _, level in design.sorted_levels %}{% set _ = sort_keys.append(sort_key(design, level)) %}{% endfor %}
{% set is_descending = design.levels | selectattr("sort", "in", ("freq", "difference")) | list %}
{% set cells = shell ~ (" WHERE grade_row = 0" if design.across else "") %}
{% set either = joiner("\n    OR ") %}
-- Purpose: what each row sorts on{{ ", negated to descend" if is_descending }}{{ ", and whether a single arm passes the threshold, exactly" if design.has_threshold }}. One row: one table row.
SELECT {{ keys }}
{%- if sort_keys | unique(case_sensitive=true) | list | length == 1 %}, {{ sort_keys[0] }} AS sort_key
{%- elif sort_keys %}, CASE
  {%- for block, depth, level in design.sorted_levels if sort_key(design, level) != "NULL" %} WHEN {{ is_at(design, block, depth) }} THEN {{ sort_key(design, level) }}{% endfor %} END AS sort_key
{%- endif %}
{%- if design.has_threshold %},
    {%+ for block in design.blocks %}{% for depth, threshold in block.cuts.items() %}{{ either() }}{{ passes(design, block, depth, threshold) }}{% endfor %}{% endfor %} AS passes
{%- endif %}
{%- if design.hides_empty_rows %},
    sum(n + events) > 0 OR bool_or({{ is_always_shown(design) }}) AS is_shown
{%- endif %}

{% if design.sorts_on_summed_subgroups %}
FROM (
    SELECT *
  {%- for name in ("n", "denom", "control_n", "control_denom") %},
        CAST(sum({{ name }}) OVER (PARTITION BY {{ keys }}, column_order) AS BIGINT) AS all_{{ name }}
  {%- endfor %}

    FROM {{ cells }}
) AS summed GROUP BY {{ keys }}
{% else %}
FROM {{ cells }} GROUP BY {{ keys }}
{% endif %}
