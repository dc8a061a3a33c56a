{# Parameters: terms; betas, by cause. #}
{% from "survival/macros.sql" import linear %}
-- Purpose: each subject's relative hazard of each cause.
-- One row: one subject.
SELECT
    *
{% for cause, beta in betas.items() %}
    , exp{{ linear(beta, "x", terms) }} AS risk_{{ cause }}
{% endfor %}
FROM design_rows
