{# Parameters: terms; inverse, the rows of the inverse information. #}
{% from "survival/macros.sql" import linear %}
-- Purpose: each subject's influence on the Fine-Gray coefficients.
-- One row: one subject.
SELECT
{% for j in terms %}
    {{ linear(inverse[j - 1], "residual", terms) }} AS influence_{{ j }},
{% endfor %}
    censoring_group, time, risk, carry, is_event, is_censored
FROM score_residuals
