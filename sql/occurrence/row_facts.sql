{# Parameters: design; shell, a step's name. #}
{% from "occurrence/macros.sql" import is_at %}
{% set columns, spec = design.columns, design.spec %}
{% set keys = design.page_keys + (["subgroup_order"] if design.has_subgroup_pages else []) + design.row_keys + design.ranked_grade_keys %}
{% set more = ">=" if spec.inclusive else ">" %}
{% set pooled = columns.pools | list + ([""] if columns.has_hidden_total else []) %}
{% set in_an_arm = ["column_label NOT IN (" ~ pooled | literals ~ ")"] if pooled else [] %}
{% set in_a_compared_arm = ["column_label NOT IN (" ~ ([columns.control] + pooled) | literals ~ ")"] %}
{# Subgroups that share their rows sort on the difference over all of them. #}
{% set sums_subgroups = columns.subgroups and not design.has_subgroup_pages and "difference" in design.levels | map(attribute="sort") %}
{% set all = "all_" if sums_subgroups else "" %}
{% macro sort_key(level) -%}
  {% set named = ["column_label = " ~ (level.sort_column | literal)] if level.sort_column or columns.has_hidden_total else none %}
  {% if level.sort == "freq" -%}
0 - sum(n){{ " FILTER (WHERE " ~ (named or in_an_arm) | join ~ ")" if named or in_an_arm }}
  {%- elif level.sort == "difference" -%}
0 - max(CAST({{ all }}n * {{ all }}control_denom - {{ all }}control_n * {{ all }}denom AS DOUBLE) / nullif({{ all }}denom * {{ all }}control_denom, 0)) FILTER (WHERE {{ (named or in_a_compared_arm) | join }})
  {%- elif level.has_sort_value -%}
min(sort_value)
  {%- else -%}
NULL
  {%- endif %}
{%- endmacro %}
{% macro passes(block, depth, threshold) -%}
{{ is_at(design, block, depth) }}{{ " AND grade_row = 0" if design.ranked_grade_keys }}
  {%- if threshold is not none %} AND bool_or({{ (in_an_arm + (["denom > 0"] if spec.inclusive else []) + ["n " ~ more ~ " " ~ "{:f}".format(threshold) ~ " * denom"]) | join(" AND ") }}){% endif %}
  {%- if design.difference_threshold is not none and depth == block.terms | length %} AND bool_or({{ in_a_compared_arm | join }} AND denom * control_denom > 0
        AND n * control_denom - control_n * denom {{ more }} {{ "{:f}".format(design.difference_threshold) }} * (denom * control_denom)){% endif %}
{%- endmacro %}
{% set sorted = [] %}
{% for block in design.blocks %}{% for level in block.terms if block.terms.index(level) + 1 in design.sorted_depths %}
  {% set _ = sorted.append((is_at(design, block, block.terms.index(level) + 1), sort_key(level))) %}
{% endfor %}{% endfor %}
{% set is_descending = design.levels | selectattr("sort", "in", ("freq", "difference")) | list %}
-- Purpose: what each row sorts on{{ ", negated to descend" if is_descending }}{{ ", and whether a single arm passes the threshold, exactly" if design.has_threshold }}. One row: one table row.
SELECT {{ keys | join(", ") }}
{%- if sorted | map("last") | unique | list | length == 1 %}, {{ sorted[0][1] }} AS sort_key
{%- elif sorted %}, CASE{% for rows, key in sorted if key != "NULL" %} WHEN {{ rows }} THEN {{ key }}{% endfor %} END AS sort_key
{%- endif %}
{%- if design.has_threshold %},
    {% set either = joiner("\n    OR ") %}
    {%+ for block in design.blocks %}{% for depth, threshold in block.cuts.items() %}{{ either() }}{{ passes(block, depth, threshold) }}{% endfor %}{% endfor %} AS passes
{%- endif %}
{%- if design.ranked_grade_keys or design.sex %},
    sum(n + events) > 0 OR bool_or({{ "CASE WHEN grade_row = 0 THEN is_declared ELSE always_shown END" if design.ranked_grade_keys and design.sex else "is_declared" if design.sex else "always_shown" }}) AS is_shown
{%- endif %}

{% set own_row = " WHERE grade_row = 0" if design.across else "" %}
{% if sums_subgroups %}
FROM (
    SELECT *
  {%- for name in ("n", "denom", "control_n", "control_denom") %},
        CAST(sum({{ name }}) OVER (PARTITION BY {{ (keys + ["column_order"]) | join(", ") }}) AS BIGINT) AS all_{{ name }}
  {%- endfor %}

    FROM {{ shell }}{{ own_row }}
) AS summed GROUP BY {{ keys | join(", ") }}
{% else %}
FROM {{ shell }}{{ own_row }} GROUP BY {{ keys | join(", ") }}
{% endif %}
