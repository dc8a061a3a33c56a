{# Parameters: terms; causes; jackknife. #}
{% from "survival/macros.sql" import count_of, from_here, times, up_to %}
-- Purpose: Breslow's baseline hazard of each cause, and the running sums that the score residuals need.
--   In those sums R's riskRegression counts a time once, however many events it has; the jackknife counts each event.
-- One row: one time of a stratum.
WITH risk_sets AS (
    SELECT
{% for cause in causes %}
        {{ count_of("cause = " ~ cause) }} AS events_{{ cause }},
{% for j in [0] + terms %}
        sum(sum({{ times("risk_" ~ cause, "x", j) }})) OVER {{ from_here("stratum", "time") }} AS total_{{ cause }}_{{ j }},
{% endfor %}
{% endfor %}
        stratum, time
    FROM cause_risks
    GROUP BY stratum, time
)
SELECT
{% for cause in causes %}
{% set total = "total_" ~ cause ~ "_0" %}
{% set counted = ("events_%d" if jackknife else "least(events_%d, 1)") % cause %}
    1 / {{ total }} AS chance_{{ cause }},
    events_{{ cause }} / {{ total }} AS hazard_{{ cause }},
    sum({{ counted }} / {{ total }}) OVER so_far AS past_{{ cause }}_0,
{% for j in terms %}
    total_{{ cause }}_{{ j }} / {{ total }} AS mean_{{ cause }}_{{ j }},
    sum({{ counted }} / {{ total }} * total_{{ cause }}_{{ j }} / {{ total }}) OVER so_far AS past_{{ cause }}_{{ j }},
{% endfor %}
{% endfor %}
    stratum,
    time,
    events_1 > 0 OR time = max(time) OVER (PARTITION BY stratum) AS is_shown
FROM risk_sets
WINDOW so_far AS {{ up_to("stratum", "time") }}
