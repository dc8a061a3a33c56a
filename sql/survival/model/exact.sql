{# Parameters: beta; terms; pairs, the entries (j, k) of the matrix that are wanted. #}
{% from "survival/macros.sql" import linear, small_exp %}
-- Purpose: the exact marginal likelihood of tied events (SAS's TIES=EXACT), with its score and information.
--   The chance that the tied events all precede the others, in any order, is the integral over t of
--   exp(-t) times the product over the events of 1 - exp(-a), where a = t * risk / (sum of the survivors' risks).
--   The integral is a sum over quadrature_nodes.
-- One row: the only one.
WITH scored AS (
    SELECT *, exp{{ linear(beta, "x", terms) }} AS risk FROM tied_members
),
survivors AS (
    SELECT
{% for j in terms %}
        sum(risk * x_{{ j }}) / sum(risk) AS mean_{{ j }},
{% endfor %}
{% for j, k in pairs %}
        sum(risk * x_{{ j }} * x_{{ k }}) / sum(risk) AS square_{{ j }}_{{ k }},
{% endfor %}
        slot, sum(risk) AS total
    FROM scored
    WHERE NOT fails
    GROUP BY slot
),
events AS (
    SELECT
        {% for j in terms %}x_{{ j }} - mean_{{ j }} AS d_{{ j }}, {% endfor %}scored.slot, node, log_weight,
        least(t * risk / total, 200) AS a
    FROM scored
    JOIN survivors ON survivors.slot = scored.slot
    JOIN quadrature_nodes ON sqrt(t) < sqrt(tied + 1) + 7
    WHERE fails
),
-- `slope` is the derivative of log_factor by ln(a). Series keep the digits when a is small.
factors AS (
    SELECT
        *,
        CASE WHEN a < 1e-3 THEN ln(a) - a / 2 + a * a / 24 ELSE ln(1 - exp(-a)) END AS log_factor,
        CASE WHEN a < 1e-3 THEN 1 - a / 2 + a * a / 12 ELSE a / (exp(a) - 1) END AS slope
    FROM events
),
by_node AS (
    SELECT
{% for j in terms %}
        sum(slope * d_{{ j }}) AS gradient_{{ j }},
{% endfor %}
{% for j, k in pairs %}
        sum(slope * (1 - slope - a) * d_{{ j }} * d_{{ k }}) AS curvature_{{ j }}_{{ k }},
{% endfor %}
        slot, sum(slope) AS slopes, sum(log_factor) + max(log_weight) AS log_height
    FROM factors
    GROUP BY slot, node
),
scaled AS (
    SELECT *, {{ small_exp("log_height - log_peak") }} AS height
    FROM (SELECT *, max(log_height) OVER (PARTITION BY slot) AS log_peak FROM by_node) AS peaked
),
integrated AS (
    SELECT
{% for j in terms %}
        sum(height * gradient_{{ j }}) / sum(height) AS score_{{ j }},
{% endfor %}
{% for j, k in pairs %}
        sum(height * (curvature_{{ j }}_{{ k }} + gradient_{{ j }} * gradient_{{ k }})) / sum(height) AS second_{{ j }}_{{ k }},
{% endfor %}
        slot, sum(height * slopes) / sum(height) AS slopes, max(log_peak) + ln(sum(height)) AS loglik
    FROM scaled
    GROUP BY slot
)
SELECT
{% for j in terms %}
    sum(score_{{ j }}) AS score_{{ j }},
{% endfor %}
{% for j, k in pairs %}
    sum(slopes * (square_{{ j }}_{{ k }} - mean_{{ j }} * mean_{{ k }}) + score_{{ j }} * score_{{ k }} - second_{{ j }}_{{ k }})
        AS information_{{ j }}_{{ k }},
{% endfor %}
    sum(loglik) AS loglik,
    0 AS lost
FROM integrated
JOIN survivors ON survivors.slot = integrated.slot
