{# Parameters: beta; terms; timed, those that are time terms; ties; carried, further columns that later steps read. #}
{% from "survival/macros.sql" import linear %}
-- Purpose: the steps of the baseline hazard, where a risk set has several blocks, whose S0 and S1 add up.
--   boost: the factor by which the time terms raise this block's risks now.
--   mass_0, mass_j: the events expected of this block, and that times its mean of x_j.
--   mean_j: the whole risk set's S1 / S0, less the block's shift, so that x_j - mean_j is a record's deviation.
--   chance: the chance that an event strikes a record of this block whose exp(x beta) is 1.
--   share: how many of the block's own events this step stands for.
-- One row: one row of risk_sets.
WITH boosted AS (
    SELECT *, {{ "exp" ~ linear(beta, "shift", timed) if timed else "CAST(1 AS DOUBLE)" }} AS boost FROM risk_sets
),
totalled AS (
    SELECT
        *,
{% for j in terms %}
        sum(boost * s1_{{ j }}{{ " + boost * s0 * shift_" ~ j if j in timed }}) OVER risk_set AS whole_s1_{{ j }},
{% endfor %}
        sum(boost * s0) OVER risk_set AS whole_s0
    FROM boosted
    WINDOW risk_set AS (PARTITION BY slot{{ ", fraction" if ties == "efron" }})
),
inverted AS (
    SELECT *, CASE WHEN repeats > 0 AND whole_s0 > 0 THEN 1 / whole_s0 ELSE 0 END AS inverse_s0 FROM totalled
)
SELECT
    cell,
    block,
    repeats * inverse_s0 * boost * s0 AS mass_0,
{% for j in terms %}
    repeats * inverse_s0 * boost * s1_{{ j }} AS mass_{{ j }},
    inverse_s0 * whole_s1_{{ j }}{{ " - shift_" ~ j if j in timed }} AS mean_{{ j }},
{% endfor %}
{% for column in carried %}
    {{ column }},
{% endfor %}
    events * repeats / greatest(tied, 1) AS share,
    boost * inverse_s0 AS chance,
    repeats * boost * inverse_s0 AS hazard
FROM inverted
