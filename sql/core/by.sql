{# Purpose: the key `by` in the step that reads the records. `by` is a list of Factors. #}

{# Further columns for that step: by1, by2 and so on, with '' for a missing value, and the numbers that sort them. #}
{% macro by_columns(by) -%}
{% for factor in by %}, {{ factor.label_sql() }} AS by{{ loop.index }}{{ ", " ~ factor.sort_sql ~ " AS by" ~ loop.index ~ "_sort" if factor.sort_sql }}{% endfor %}
{%- endmacro %}
