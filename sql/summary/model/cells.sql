{# Parameters: formula. #}
{% set numbers = range(1, formula.numbers + 1) %}
-- Purpose: the cells of the model's factors{{ ", with the means and covariances of the numbers in each" if not formula.visit }}. One row: one cell in one group.
SELECT row_number() OVER (ORDER BY {{ formula.cell_keys | join(", ") }}) AS cell,
    {{ formula.cell_keys | join(", ") }},
  {% for factor in formula.factors if factor.sort_column %}
    min({{ factor.sort_column }}) AS {{ factor.sort_column }},
  {% endfor %}
  {% for j in numbers if not formula.visit %}
    avg(number{{ j }}) AS mean_{{ j }},{% for k in range(1, j + 1) %} covar_pop(number{{ j }}, number{{ k }}) AS covariance_{{ j }}_{{ k }},{% endfor %}

  {% endfor %}
  {% for j in numbers[:-1] if formula.is_logistic %}
    min(number{{ j }}) AS least_{{ j }}, max(number{{ j }}) AS greatest_{{ j }},
  {% endfor %}
    count(*) AS subjects
FROM model_records
WHERE is_used
GROUP BY {{ formula.cell_keys | join(", ") }}
