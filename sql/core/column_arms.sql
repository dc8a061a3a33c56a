{# Parameters: columns. #}
{% set placed = columns.declared | select("in", columns.pools) | list %}
{% set after_arms = columns.pools | reject("in", placed) | list %}
-- Purpose: the arms that each column counts. One row: one arm in one column.
{% if columns.has_hidden_total %}
-- Column 0 never prints: the rows are sorted on it.
{% endif %}
{% if placed %}
SELECT arm, column_label, CASE
  {%- for arm in columns.declared_arms %} WHEN arm = {{ arm | literal }} THEN {{ columns.declared.index(arm) + 1 }}{% endfor %}
  {{- " WHEN TRUE THEN" if not columns.declared_arms else " ELSE" }} column_order + {{ placed | length }} END AS column_order FROM arms
{% else %}
SELECT arm, column_label, column_order FROM arms
{% endif %}
{% for label, members in columns.pools.items() %}
UNION ALL SELECT arm, {{ label | literal }}, {# -#}
  {% if label in placed %}{{ columns.declared.index(label) + 1 }}
  {%- else %}(SELECT count(*) FROM arms) + {{ placed | length + after_arms.index(label) + 1 }}{% endif %} FROM arms
  {{- " WHERE arm IN (" ~ members | literals ~ ")" if members }}
{% endfor %}
{% if columns.has_hidden_total %}
UNION ALL SELECT arm, '', 0 FROM arms
{% endif %}
