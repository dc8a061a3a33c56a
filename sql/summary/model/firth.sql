{# Parameters: centres. The table cell_coefficients also has the covariances of each cell's coefficients. #}
{% set positions = range(1, centres | length + 2) %}
-- Purpose: the slope of Firth's penalty. One row: one cell.
SELECT cell{% for j in positions %}, sum(leverage * (0.5 - chance) * x{{ j }}) AS penalty_{{ j }}{% endfor %}

FROM (
    SELECT *, weight * (
      {% for j in positions %}
        {{ "+ " if not loop.first }}x{{ j }} * (covariance_{{ j }}_{{ j }} * x{{ j }}{% for k in range(1, j) %} + 2 * covariance_{{ j }}_{{ k }} * x{{ k }}{% endfor %})
      {% endfor %}
    ) AS leverage
    FROM chances
) AS leveraged
GROUP BY cell
ORDER BY cell
