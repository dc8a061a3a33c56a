{# Purpose: the condition for a traced cell, in a statement that has joined `cells`. #}
{% macro is_cell(design, cell) -%}
cells.column_label = {{ cell.column_label | literal }}
{%- for key in design.group_keys %} AND {{ key }} = {{ (cell[key] or "") | literal }}{% endfor %}
{%- if design.across %} AND cells.across_label = {{ cell.across | literal }}{% endif %}
{%- endmacro %}
