{# Parameters: centres, each covariate's mean. The table cell_coefficients has the cells of one group. #}
{% set positions = range(1, centres | length + 2) %}
-- Purpose: the fitted chance of a response. One row: one covariate pattern.
SELECT *,
    CASE WHEN log_odds > 0 THEN 1 ELSE lesser_odds END / (1 + lesser_odds) AS chance,
    subjects * lesser_odds / (1 + lesser_odds) / (1 + lesser_odds) AS weight
FROM (
    -- The odds of the less likely outcome cannot overflow. The bound keeps them from underflow, which is an error on PostgreSQL.
    SELECT *, exp(-least(abs(log_odds), 200)) AS lesser_odds
    FROM (
        SELECT *, {% for j in positions %}{{ " + " if not loop.first }}beta_{{ j }} * x{{ j }}{% endfor %} AS log_odds
        FROM (
            SELECT cell_coefficients.*, subjects, responders,
                1 AS x1{% for centre in centres %}, number{{ loop.index }} - {{ centre | literal }} AS x{{ loop.index + 1 }}{% endfor %}

            FROM covariate_patterns JOIN cell_coefficients ON cell_coefficients.cell = covariate_patterns.cell
        ) AS centred
    ) AS predicted
) AS bounded
