{# Parameters: formula. #}
{% set keys %}cell{% for j in range(1, formula.numbers) %}, number{{ j }}{% endfor %}{% endset %}
-- Purpose: subjects who share their odds of a response. One row: one cell with one value of each covariate.
SELECT {{ keys }}, count(*) AS subjects, sum(number{{ formula.numbers }}) AS responders
FROM placed_records
GROUP BY {{ keys }}
