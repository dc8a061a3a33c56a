{% macro is_padded(variable) -%}
suffix({{ variable | name }}, ' ') OR suffix({{ variable | name }}, chr(0)) OR {{ variable | name }} = ''
{%- endmacro %}
{% set file = "read_parquet(" ~ path | literal ~ ", hive_partitioning = false)" %}
-- Purpose: find which text columns of a Parquet file need cleaning. The others are read much faster as they are.
-- One row: one column that has a blank value or a trailing blank.
{# Parameters: path, variables.
   A scan for each column is quickest, but each keeps the metadata of all columns, so a wide file is scanned once. #}
{% if variables | length > 40 %}
SELECT unnest(list_filter([
{% for variable in variables %}
    CASE WHEN bool_or({{ is_padded(variable) }}) THEN {{ variable.name | literal }} END{{ "," if not loop.last }}
{% endfor %}
], lambda name: name IS NOT NULL))
FROM {{ file }}
{% else %}
{% for variable in variables %}
(SELECT {{ variable.name | literal }} FROM {{ file }} WHERE {{ is_padded(variable) }} LIMIT 1)
{{ "UNION ALL" if not loop.last }}
{% endfor %}
{% endif %}
