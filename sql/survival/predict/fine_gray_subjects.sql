{# Parameters: influences, their positions. #}
-- Purpose: each subject's influence on the Fine-Gray baseline hazard.
-- One row: one prediction and one subject of its stratum. variance.sql describes the columns.
SELECT
{% for m in influences %}
    influence_{{ m }},
{% endfor %}
    risk AS risk_1,
    CAST(1 AS DOUBLE) AS risk_2,
    CASE WHEN is_event THEN chance WHEN is_censored THEN -carried * drift_before ELSE risk * carry * drift END
        - risk * exposure_1 + followed_settled AS settled,
    CASE WHEN is_censored THEN carried ELSE -risk * carry END - followed_drifting AS drifting,
    curve, part, timeline.time
FROM prediction_timeline AS timeline
JOIN coefficient_influences AS subjects ON subjects.censoring_group = timeline.part AND subjects.time = timeline.time
