{# Parameters: formula. #}
{% set keys = formula.group_keys + ["arm"] %}
{% set visit = formula.visit.column if formula.visit %}
-- Purpose: the subjects in the model and the records left out. One row: one arm in one group{{ ", at one visit or over all" if visit }}.
SELECT {{ keys | join(", ") }},{% if visit %} {{ visit }} AS visit, grouping({{ visit }}) = 1 AS is_overall,{% endif %}

    count(DISTINCT USUBJID) FILTER (WHERE is_used) AS subjects,
  {% if formula.is_logistic %}
    count(*) FILTER (WHERE is_used AND number{{ formula.numbers }} = 1) AS responders,
    100 * avg(CAST(number{{ formula.numbers }} AS DOUBLE)) FILTER (WHERE is_used) AS pct,
  {% endif %}
    count(*) FILTER (WHERE is_used) AS used,
    count(*) FILTER (WHERE NOT is_used) AS left_out
FROM model_records
{% if visit %}
GROUP BY GROUPING SETS (({{ keys | join(", ") }}, {{ visit }}), ({{ keys | join(", ") }}))
{% else %}
GROUP BY {{ keys | join(", ") }}
{% endif %}
