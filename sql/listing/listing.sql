{# Parameters: shown, labelled and by, as in listed_records.sql; order, the SortTerms over that step's columns. #}
{% set names = shown | list + labelled | map(attribute="label_column") | list %}
-- Purpose: the result `rows`, in printed order. The last terms only break ties, so that all engines agree.
-- One row: one record.
SELECT {{ names | map("plain_name") | join(", ") }}
FROM listed_records{% if by %} JOIN by_groups USING ({% for factor in by %}by{{ loop.index }}{{ ", " if not loop.last }}{% endfor %}){% endif %}

ORDER BY {{ "by_order,\n    " if by }}
{%- for term in order %}
  {%- set direction = (" DESC" if term.is_descending else "") ~ (" NULLS FIRST" if term.missing_first else " NULLS LAST") %}
  {%- if term.is_text %}encode(upper({{ term.sql }})){{ direction }}, encode({{ term.sql }}){{ " DESC" if term.is_descending }}
  {%- else %}{{ term.sql }}{{ direction }}{% endif %}{{ ",\n    " if not loop.last }}
{%- endfor %}
