{# Parameters: beta; terms; pairs, the entries (j, k) of the matrix that are wanted. #}
{% from "survival/macros.sql" import linear, small_exp %}
{% set refinements = 4 %}
-- Purpose: Cox's discrete likelihood of tied events (SAS's TIES=DISCRETE), with its score and information.
--   If each record at risk failed on its own with odds tilt * risk, it would be the chance of these d events given
--   that there are d, whatever the tilt. The chance of d events is a Fourier coefficient of the product of
--   1 - p + p exp(i angle) over the records: a short sum over angles, accurate when about d events are expected.
-- One row: the only one. `lost` counts risk sets in which that chance is too small to be accurate.
WITH scored AS (
    SELECT *, exp{{ linear(beta, "x", terms) }} AS risk FROM tied_members
),
tilts_0 AS (
    SELECT slot, max(tied) / sum(risk) AS tilt FROM scored WHERE NOT fails GROUP BY slot
),
{% for pass in range(refinements) %}
tilts_{{ pass + 1 }} AS (
    SELECT
        scored.slot,
        max(tied / (at_risk - tied)) * sum(1 / (1 + tilt * risk)) / sum(risk / (1 + tilt * risk)) AS tilt
    FROM scored
    JOIN tilts_{{ pass }} AS tilts ON tilts.slot = scored.slot
    GROUP BY scored.slot
),
{% endfor %}
chances AS (
    SELECT scored.*, tilt * risk / (1 + tilt * risk) AS p, 1 / (1 + tilt * risk) AS q
    FROM scored
    JOIN tilts_{{ refinements }} AS tilts ON tilts.slot = scored.slot
),
-- Angles come in conjugate pairs, so those past 0 count twice.
angles AS (
    SELECT slot, node, CAST(least(node, 1) + 1 AS DOUBLE) / (2 * pairs + 1) AS weight, 2 * pi() * node / (2 * pairs + 1) AS angle
    FROM (
        SELECT slot, least(ceil(max(at_risk) / 2), ceil(9 * sqrt(max(tied)) / 2) + 8) AS pairs FROM tied_members GROUP BY slot
    ) AS sizes
    JOIN quadrature_nodes ON node <= pairs
),
factors AS (
    SELECT chances.*, node, weight, angle, cosine, sine, 1 - 2 * p * q * (1 - cosine) AS modulus_squared
    FROM chances
    JOIN (SELECT *, cos(angle) AS cosine, sin(angle) AS sine FROM angles) AS circle ON circle.slot = chances.slot
),
-- re + i im is the derivative of a factor's logarithm by ln(risk).
slopes AS (
    SELECT *, p * (p + q * cosine) / modulus_squared AS re, p * q * sine / modulus_squared AS im FROM factors
),
by_angle AS (
    SELECT
{% for j in terms %}
        sum(re * x_{{ j }}) AS re_{{ j }},
        sum(im * x_{{ j }}) AS im_{{ j }},
{% endfor %}
{% for j, k in pairs %}
        sum((re - re * re + im * im) * x_{{ j }} * x_{{ k }}) AS re_{{ j }}_{{ k }},
        sum((im - 2 * re * im) * x_{{ j }} * x_{{ k }}) AS im_{{ j }}_{{ k }},
{% endfor %}
        slot,
        max(weight) * {{ small_exp("sum(ln(modulus_squared)) / 2") }} AS modulus,
        sum(atan2(p * sine, q + p * cosine)) - max(tied * angle) AS phase
    FROM slopes
    GROUP BY slot, node
),
inverted AS (
    SELECT
{% for j in terms %}
        sum(modulus * (cos(phase) * re_{{ j }} - sin(phase) * im_{{ j }})) AS first_{{ j }},
{% endfor %}
{% for j, k in pairs %}
        sum(modulus * (cos(phase) * (re_{{ j }}_{{ k }} + re_{{ j }} * re_{{ k }} - im_{{ j }} * im_{{ k }})
            - sin(phase) * (im_{{ j }}_{{ k }} + re_{{ j }} * im_{{ k }} + im_{{ j }} * re_{{ k }}))) AS second_{{ j }}_{{ k }},
{% endfor %}
        slot, greatest(sum(modulus * cos(phase)), 1e-8) AS chance
    FROM by_angle
    GROUP BY slot
)
SELECT
{% for j in terms %}
    -sum(first_{{ j }} / chance) AS score_{{ j }},
{% endfor %}
{% for j, k in pairs %}
    sum((second_{{ j }}_{{ k }} - first_{{ j }} * first_{{ k }} / chance) / chance) AS information_{{ j }}_{{ k }},
{% endfor %}
    sum(log_observed - ln(chance)) AS loglik,
    count(*) FILTER (WHERE chance <= 1e-8) AS lost
FROM inverted
JOIN (SELECT slot, sum(ln(CASE WHEN fails THEN p ELSE q END)) AS log_observed FROM chances GROUP BY slot) AS observed
    ON observed.slot = inverted.slot
