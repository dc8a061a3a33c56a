{# Parameters: terms; fine_gray. #}
-- Purpose: each record's part in the score.
-- One row: one record.
SELECT
    exposures.*
{% for j in terms %}
    , CASE WHEN is_event THEN x_{{ j }} - event_mean_{{ j }} ELSE 0 END - x_{{ j }} * exposure_0 + exposure_{{ j }}
{% if fine_gray %}
        + coalesce(followed_{{ j }}, 0) + CASE WHEN is_censored THEN censoring_{{ j }} ELSE 0 END
{% endif %}
        AS residual_{{ j }}
{% endfor %}
FROM exposures
{% if fine_gray %}
LEFT JOIN censoring_effects
    ON censoring_effects.censoring_group = exposures.censoring_group AND censoring_effects.spell = exposures.spell
{% endif %}
