{# Parameters: causes; influences, their positions. #}
-- Purpose: each subject's influence on a cause-specific prediction through the baseline hazards.
-- One row: one prediction and one subject of its stratum. variance.sql describes the columns.
SELECT
{% for m in influences %}
    influence_{{ m }},
{% endfor %}
{% for cause in causes %}
    risk_{{ cause }} AS risk_{{ loop.index }},
{% endfor %}
{% for name, part in (("settled", "gain"), ("drifting", "loss")) %}
    CASE cause{% for cause in causes %} WHEN {{ cause }} THEN event_{{ part }}_{{ cause }}{% endfor %} ELSE 0 END
        {% for cause in causes %} - risk_{{ cause }} * past_{{ part }}_{{ cause }}{% endfor %} AS {{ name }},
{% endfor %}
    curve, part, timeline.time
FROM prediction_timeline AS timeline
JOIN coefficient_influences AS subjects ON subjects.stratum = timeline.stratum AND subjects.time = timeline.time
