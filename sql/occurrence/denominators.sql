{# Parameters: columns; design. Purpose: the core's denominators, with those of some rows alone, and days of exposure. #}
{% extends "core/denominators.sql" %}
{% block sums %}
{%- if design.exposures %}, coalesce(sum(days), 0) AS days{% endif %}
{%- for own in design.own_denominators %},
    count(DISTINCT USUBJID) FILTER (WHERE {{ own.subjects }}) AS denom_{{ own.name }}
  {%- if design.exposures %}, coalesce(sum(days) FILTER (WHERE {{ own.subjects }}), 0) AS days_{{ own.name }}{% endif %}
{%- endfor %}
{%- endblock %}
