{# Parameters: formula. #}
{% set keys = (["USUBJID"] + formula.group_keys) | join(", ") %}
{% set numbers = range(1, formula.numbers + 1) %}
-- Purpose: all that the likelihood needs, at every iteration: the means and covariances of subjects with one pattern.
-- One row: one pair of a pattern's cells, which are two visits or one visit twice.
SELECT pattern, one.cell AS cell, other.cell AS other_cell,
  {% for j in numbers %}
    avg(one.number{{ j }}) AS mean_{{ j }},{% for k in numbers %} covar_pop(one.number{{ j }}, other.number{{ k }}) AS covariance_{{ j }}_{{ k }},{% endfor %}

  {% endfor %}
    count(*) AS subjects
FROM visit_patterns
JOIN placed_records AS one USING ({{ keys }})
JOIN placed_records AS other USING ({{ keys }})
WHERE other.cell <= one.cell
GROUP BY pattern, one.cell, other.cell
