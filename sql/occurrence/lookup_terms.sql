{# Parameters: design. #}
{% from "core/records.sql" import where %}
{% from "core/values.sql" import as_text, relation %}
{% from "occurrence/macros.sql" import agreed_sex, level_columns, matched_term %}
{% set lookup = design.lookup %}
{% set levels = design.levels | selectattr("origin", "eq", "lookup") | list %}
{% set listed %}
SELECT {{ matched_term(lookup.term) }} AS lookup_term{% for level in levels %}{{ level_columns(level) }}{% endfor %}
{%- if lookup.sex %},
    CASE upper(substring({{ as_text(lookup.sex.sql, lookup.sex.kind) }}, 1, 1)) WHEN 'M' THEN 'M' WHEN 'F' THEN 'F' ELSE '' END AS term_sex
{%- endif %}

FROM {{ relation(lookup.table) }}{{ where(lookup.conditions) }}
{%- endset %}
-- Purpose: the groupings that each term belongs to.{{ " A grouping is of one sex if all its terms are." if lookup.sex }} One row: one term in one grouping.
{% if lookup.sex %}
SELECT *, {{ agreed_sex("term_sex", " OVER (PARTITION BY " ~ levels | map(attribute="column") | join(", ") ~ ")") }} AS grouping_sex
FROM (
    {{ listed | indented_sql }}
) AS listed
{% else %}
{{ listed }}
{% endif %}
