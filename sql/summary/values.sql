{# Purpose: expressions and clauses that the steps of a summary share. #}
{% from "core/by.sql" import by_columns %}
{% from "core/records.sql" import subject_id %}

{# NULL for infinity and for NaN, which every engine takes as greater than any number. #}
{% macro finite(value) -%}
CASE WHEN abs({{ value }}) < 1e308 THEN {{ value }} END
{%- endmacro %}

{# A Factor's level. A missing value is NULL, unless the format gives it the label of some real values. The word
   Missing is missing too. #}
{% macro level(factor) -%}
{% set is_merged = factor.format and factor.format.entries | selectattr("holds_missing") | list %}
nullif({{ factor.label_sql("Missing" if is_merged else none) }}, 'Missing')
{%- endmacro %}

{# A missing value is never the worst, even if the format lists Missing. #}
{% macro rank_of(grade) -%}
{% if grade.format and grade.format.entries | selectattr("label", "eq", "Missing") | list -%}
CASE WHEN {{ level(grade) }} IS NOT NULL THEN {{ grade.sort_sql }} END
{%- else -%}
{{ grade.sort_sql }}
{%- endif %}
{%- endmacro %}

{% macro not_negative(value) -%}
CASE WHEN {{ value }} >= 0 THEN {{ value }} END
{%- endmacro %}

{% macro sortable(variable) -%}
{% if variable.kind == "text" %}encode({{ variable.sql }}){% elif variable.kind == "number" %}{{ finite(variable.sql) }}{% else %}{{ variable.sql }}{% endif %}
{%- endmacro %}

{# The subject and `design.record_keys`, in a step that reads the dataset. #}
{% macro record_columns(design, with_sorts=false) -%}
{% set id, across = subject_id(design.scope), design.across and design.across.factor %}
{{ id }}{{ " AS USUBJID" if id != "USUBJID" }}
{%- for key in design.columns.subgroup_keys + ["arm"] %}, population.{{ key }}{% endfor %}
{%- if with_sorts %}{{ by_columns(design.by) }}
{%- else %}{% for factor in design.by %}, {{ factor.label_sql() }} AS by{{ loop.index }}{% endfor %}{% endif %}
{%- if across %}, coalesce({{ level(across) }}, '') AS across{% endif %}
{%- if across and across.sort_sql and with_sorts %}, {{ across.sort_sql }} AS across_sort{% endif %}
{%- endmacro %}

{# The joins that put rows with `design.record_keys` beside each cell that they count in. #}
{% macro join_cells(design, join="JOIN") -%}
JOIN {{ design.columns.arms_step }} USING (arm){{ " JOIN across_columns USING (across)" if design.across }} {# -#}
{{ join }} cells USING ({{ (design.group_keys + ["column_order"] + (["across_order"] if design.across else [])) | join(", ") }})
{%- endmacro %}

{# Names, each followed by a comma. #}
{% macro leading(names) -%}
{% for name in names %}{{ name }}, {% endfor %}
{%- endmacro %}

{% macro flag(conditions) -%}
CASE WHEN {{ conditions | map(attribute="sql") | join(" AND ") }} THEN 1 ELSE 0 END
{%- endmacro %}
