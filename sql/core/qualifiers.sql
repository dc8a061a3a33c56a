{# Parameters: scope. #}
{% from "core/values.sql" import as_text, relation %}
{% set supplement = scope.supplement.table %}
{% macro text(alias, variable) %}{{ as_text(alias ~ (variable | plain_name), variable.kind) }}{% endmacro %}
-- Purpose: the records with their supplemental qualifiers. One row: one record.
SELECT {% for name in scope.own_columns %}dataset.{{ name | plain_name }}, {% endfor %}
{%- for name, qualifier in scope.qualifiers.items() %}
  {%- set number = loop.index %}
  {{- "coalesce(" if qualifier.links[1:] }}
  {%- for link in qualifier.links %}qualifier{{ number }}_{{ loop.index }}.value{{ ", " if not loop.last }}{% endfor %}
  {{- ")" if qualifier.links[1:] }} AS {{ name | plain_name }}{{ ", " if not loop.last }}
{%- endfor %}

FROM {{ relation(scope.data) }} AS dataset
{% for name, qualifier in scope.qualifiers.items() %}
  {% set number = loop.index %}
  {% for link in qualifier.links %}
    {% set alias = "qualifier" ~ number ~ "_" ~ loop.index %}
LEFT JOIN (
    SELECT DISTINCT USUBJID, {{ "trim(" ~ text("", supplement.variable("IDVARVAL")) ~ ", ' ') AS link, " if link }}{{ text("", supplement.variable("QVAL")) }} AS value
    FROM {{ relation(supplement) }}
    WHERE upper(QNAM) = {{ name | literal }} AND QVAL IS NOT NULL
    {{- " AND coalesce(upper(IDVAR), '') = " ~ ((link.name | upper if link else "") | literal) if "IDVAR" in supplement }}
) AS {{ alias }} ON {{ alias }}.USUBJID = dataset.USUBJID{{ " AND " ~ alias ~ ".link = trim(" ~ text("dataset.", link) ~ ", ' ')" if link }}
  {% endfor %}
{% endfor %}
