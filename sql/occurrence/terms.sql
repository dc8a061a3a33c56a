{# Parameters: design; previous, the step with the rows so far. #}
{% from "occurrence/macros.sql" import agreed_sex, family, own_term %}
{% set keys = (design.page_keys + design.row_keys) | join(", ") %}
{% set from_lookup = agreed_sex("own_sex") if design.lookup and design.lookup.sex else "''" %}
{% set merged %}
SELECT {{ keys }}{{ ", min(sort_value) AS sort_value" if design.has_sort_values }}
{%- if design.sex %}, bool_or(is_declared) AS is_declared,
  {% if design.one_sex_terms and design.term_depths %}
    CASE{% for sex, terms in design.one_sex_terms.items() %} WHEN upper({{ own_term(design) }}) IN ({% for term in terms %}upper({{ term | literal }}){{ ", " if not loop.last }}{% endfor %}) THEN '{{ sex }}'{% endfor %} ELSE {{ from_lookup }} END AS own_sex
  {%- else %}
    {{ from_lookup }} AS own_sex
  {%- endif %}
{%- endif %}

FROM {{ previous }} GROUP BY {{ keys }}
{%- endset %}
{% if design.sex %}
-- Purpose: each row once. `row_sex` is whose denominator it has: both sexes (''), or the sex of its term or of an ancestor. One row: one table row.
SELECT *, coalesce({% for depth in design.term_depths %}CASE WHEN depth >= {{ depth }} THEN max(CASE WHEN depth = {{ depth }} THEN nullif(own_sex, '') END) {{ family(design, depth) }} END, {% endfor %}'') AS row_sex
FROM (
    {{ merged | indented_sql }}
) AS merged
{% else %}
-- Purpose: each row once, with the number that it sorts on. One row: one table row.
{{ merged }}
{% endif %}
