{# Parameters: terms; carried, further columns of risk_sets that later steps read. #}
-- Purpose: the steps of the baseline hazard, from the risk sets' S0 and S1.
--   mean_j: S1 / S0, the risk set's mean of term j.
--   chance: 1 / S0, the chance that an event strikes a record whose risk is 1.
--   share: how many events this step stands for.
-- One row: one row of risk_sets.
SELECT
    cell,
    block,
{% for j in terms %}
    s1_{{ j }} * chance AS mean_{{ j }},
{% endfor %}
{% for column in carried %}
    {{ column }},
{% endfor %}
    events * repeats / greatest(tied, 1) AS share,
    chance,
    repeats * chance AS hazard
FROM (SELECT *, CASE WHEN repeats > 0 AND s0 > 0 THEN 1 / s0 ELSE 0 END AS chance FROM risk_sets) AS inverted
