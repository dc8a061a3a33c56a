{# Parameters: terms; causes; inverses, the inverse information by cause. #}
{% from "survival/macros.sql" import linear %}
-- Purpose: each subject's influence on the coefficients of all the cause-specific models, numbered on from one to the next.
-- One row: one subject.
WITH residuals AS (
    SELECT
{% for cause in causes %}
        risk_{{ cause }},
{% for j in terms %}
        CASE WHEN cause = {{ cause }} THEN x_{{ j }} - mean_{{ cause }}_{{ j }} ELSE 0 END
            - risk_{{ cause }} * (x_{{ j }} * past_{{ cause }}_0 - past_{{ cause }}_{{ j }}) AS residual_{{ cause }}_{{ j }},
{% endfor %}
{% endfor %}
        cause_risks.stratum, cause_risks.time, cause
    FROM cause_risks
    JOIN cause_hazards ON cause_hazards.stratum = cause_risks.stratum AND cause_hazards.time = cause_risks.time
)
SELECT
{% for cause in causes %}
{% set offset = loop.index0 * terms | length %}
    risk_{{ cause }},
{% for j in terms %}
    {{ linear(inverses[cause][j - 1], "residual_" ~ cause, terms) }} AS influence_{{ offset + j }},
{% endfor %}
{% endfor %}
    stratum, time, cause
FROM residuals
