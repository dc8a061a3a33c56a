{# Purpose: expressions and clauses that the occurrence steps share. A key is never NULL: a missing value is ''. #}
{% from "core/values.sql" import as_text %}

{# A term as a lookup is matched on. #}
{% macro matched_term(variable) -%}
upper(trim({{ as_text(variable.sql, variable.kind) }}, ' '))
{%- endmacro %}

{# M or F if all of a group's rows agree on it, else ''. #}
{% macro agreed_sex(sex, over="") -%}
CASE WHEN min({{ sex }}){{ over }} = max({{ sex }}){{ over }} THEN min({{ sex }}){{ over }} ELSE '' END
{%- endmacro %}

{# The columns that a level adds to the step that it is read in, each after a comma. #}
{% macro level_columns(level) -%}
, {{ level.factor.value_sql }} AS {{ level.column }}{{ ", " ~ level.sort_sql ~ " AS " ~ level.column ~ "_sort" if level.sort_sql }}
{%- endmacro %}

{# The deepest term of a row. #}
{% macro own_term(design) -%}
CASE depth{% for depth in design.term_depths %} WHEN {{ depth }} THEN level{{ depth }}{% endfor %} END
{%- endmacro %}

{# The rows of a block at a depth. #}
{% macro is_at(design, block, depth) -%}
{{ "block = " ~ block.number ~ " AND " if design.has_blocks }}depth = {{ depth }}
{%- endmacro %}

{# The window over a row's ancestor at a depth, and all that is under it. #}
{% macro family(design, depth) -%}
OVER (PARTITION BY {{ design.family_keys(depth) | join(", ") }})
{%- endmacro %}

{# A SELECT list from SQL by name. The names are written only if `named`, as in the first branch of a union. #}
{% macro selected(columns, named=true) -%}
{% for name, sql in columns.items() %}{{ sql }}{{ " AS " ~ name if named and sql != name }}{{ ", " if not loop.last }}{% endfor %}
{%- endmacro %}

{# What a branch's records tell of their row, as aggregates, each after a comma. #}
{% macro row_traits(design, branch, named) -%}
{% set level = branch.level %}
{% if design.has_sort_values %}, {{ "min(" ~ level.column ~ "_sort)" if level and level.sort_sql else "CAST(NULL AS DOUBLE)" }}{{ " AS sort_value" if named }}{% endif %}
{% if design.lookup and design.lookup.sex %}, {{ agreed_sex("own_sex") if design.lookup_sex(branch) else "''" }}{{ " AS own_sex" if named }}{% endif %}
{%- endmacro %}

{# The groupings of each term down to a depth, without repeats, so that an event counts once in each row. #}
{% macro _groupings(design, branch) -%}
{% set keys = ["lookup_term"] + branch.lookup_levels | map(attribute="column") | list %}
{% set level = branch.level %}
(SELECT {{ keys | join(", ") }}
  {%- if level.origin == "lookup" and level.sort_sql %}, min({{ level.column }}_sort) AS {{ level.column }}_sort{% endif %}
  {%- if design.lookup_sex(branch) %}, {{ agreed_sex(design.lookup_sex(branch)) }} AS own_sex{% endif %} FROM lookup_terms GROUP BY {{ keys | join(", ") }}) AS groupings
{%- endmacro %}

{# FROM and WHERE of the records that a branch counts. `passing` is the step that knows which terms pass, if it matters. #}
{% macro branch_records(design, branch, passing=none) -%}
{% set block = branch.block %}
FROM {{ "population" if block.counts_adsl else "selected_events" }}
{{- " CROSS JOIN by_groups" if block.counts_adsl and design.by }}
{{- " JOIN column_arms USING (arm)" if design.counts_by_column }}
{%- if block.lookup_depths and branch.depth %} JOIN {{ _groupings(design, branch) }} USING (lookup_term){% endif %}
{%- if passing and block.recounts and not branch.depth %}
  {%- set keys = (design.page_keys + block.terms[:block.cut_depth] | map(attribute="column") | list) | join(", ") %}
  {{- "" }} JOIN (SELECT {{ keys }} FROM {{ passing }} WHERE passes AND {{ is_at(design, block, block.cut_depth) }}) AS passing USING ({{ keys }})
{%- endif %}
{%- if branch.is_graded %} JOIN {{ block.grade.column }}s ON {{ block.grade.column }}s.value = {{ block.grade.column }}{% endif %}
{{- " WHERE " ~ block.flag if block.flag }}
{%- endmacro %}

{# The same with each record's rows of grades, and if asked the `worst` grade that its subject has in the row above them. #}
{% macro graded_records(design, branch, passing=none, with_worst=false) -%}
FROM (
    SELECT *{% if with_worst %}, max(grade_rank) OVER (PARTITION BY {{ (design.counted_by(branch) + ["USUBJID"]) | join(", ") }}) AS worst{% endif %}

    {{ branch_records(design, branch, passing) }}
) AS graded JOIN {{ branch.block.grade.column }}_rows USING (grade_rank)
{%- endmacro %}

{# Every record under each of its rows, as branches of a union. `carried` has further columns by name, with their SQL
   for an event and for a row of ADSL. #}
{% macro placed_records(design, carried, passing=none) -%}
{% for branch in design.branches %}
{{ "UNION ALL " if not loop.first }}SELECT {{ selected(design.branch_keys(branch), loop.first) }}, USUBJID, {# -#}
  {{ "grade_rank = worst" if branch.is_graded and branch.block.grade.counts_worst else "TRUE" }} AS counted
  {%- for name, of_adsl in carried.items() %}, {{ of_adsl ~ " AS " if branch.block.counts_adsl }}{{ name }}{% endfor %}

{{ graded_records(design, branch, passing, branch.block.grade.counts_worst) if branch.is_graded else branch_records(design, branch, passing) }}
{% endfor %}
{%- endmacro %}
