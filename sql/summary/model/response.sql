{# Purpose: a logistic model's response, for one record. #}

{# 1 or 0. A record that lacks one of the `needed` variables gives `missing`. #}
{% macro responded(condition, needed, missing) -%}
CASE{% if needed %} WHEN {{ needed | map(attribute="sql") | join(" IS NULL OR ") }} IS NULL THEN {{ missing | literal }}{% endif %} WHEN {{ condition }} THEN 1 ELSE 0 END
{%- endmacro %}
