{# Parameters: design; counts, a step's name. #}
{% from "occurrence/macros.sql" import selected %}
{% set pages = (["subgroups"] if design.has_subgroup_pages else []) + (["by_groups"] if design.by else []) %}
{% set lookup_sex = design.lookup and design.lookup.sex %}
{% macro traits(sort_value="NULL", own_sex="''") -%}
{{ ", " ~ sort_value if design.has_sort_values }}{{ ", " ~ own_sex if lookup_sex }}{{ ", TRUE" if design.sex }}
{%- endmacro %}
{% set leading = design.branches | selectattr("is_leading_lookup") | list %}
-- Purpose: the rows that have events, and {{ "each block's own row" if design.has_blocks else "the first row" }}{{ " and the lookup's groupings" if leading }}, even without. One row: one table row{{ ", perhaps repeated" if design.terms_need_merging }}.
SELECT {{ (design.page_keys + design.row_keys) | join(", ") }}
{{- ", sort_value" if design.has_sort_values }}{{ ", own_sex" if lookup_sex }}{{ ", FALSE AS is_declared" if design.sex }} FROM {{ counts }}
{{- " " if not pages and not design.has_blocks else "\n" }}UNION SELECT {{ (design.page_keys + (["block"] if design.has_blocks else []) + ["0"] + ["''"] * design.term_depths | length) | join(", ") }}{{ traits() }}
{%- set blocks %}(VALUES {% for block in design.blocks %}({{ block.number }}){{ ", " if not loop.last }}{% endfor %}) AS blocks (block){% endset %}
{%- if pages or design.has_blocks %} FROM {{ (pages + ([blocks] if design.has_blocks else [])) | join(" CROSS JOIN ") }}{% endif %}

{% for branch in leading %}
UNION SELECT {{ (design.page_keys + design.row_values(branch).values() | list) | join(", ") }}
  {{- traits(branch.level.column ~ "_sort" if branch.level.sort_sql else "NULL", design.lookup_sex(branch) or "''") }}
FROM {{ (["lookup_terms"] + pages) | join(" CROSS JOIN ") }}
{% endfor %}
