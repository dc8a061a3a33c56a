{# Parameters: formula; centres. #}
-- Purpose: the log likelihood and its derivatives, for one step of Newton's method. One row: one cell.
SELECT cell,
  {% for j in range(1, centres | length + 2) %}
    sum((responders - subjects * chance) * x{{ j }}) AS score_{{ j }},{% for k in range(1, j + 1) %} sum(weight * x{{ j }} * x{{ k }}) AS information_{{ j }}_{{ k }},{% endfor %}

    {% for k in range(1, j + 1) if formula.settings.firth %}
      {% for l in range(1, k + 1) %}
    sum(weight * (1 - 2 * chance) * x{{ j }} * x{{ k }} * x{{ l }}) AS slope_{{ j }}_{{ k }}_{{ l }},
      {% endfor %}
    {% endfor %}
  {% endfor %}
    -sum(subjects * ln(1 + lesser_odds) + abs(log_odds) * CASE WHEN log_odds > 0 THEN subjects - responders ELSE responders END) AS loglik
FROM chances
GROUP BY cell
ORDER BY cell
