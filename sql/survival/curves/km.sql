{# Parameters: none. #}
{% from "survival/macros.sql" import up_to %}
-- Purpose: the Kaplan-Meier estimate with Greenwood's standard error. Competing events count as censored.
-- One row: one time of a group. `is_final` says that nobody is left, so the estimate holds for ever.
WITH summed AS (
    SELECT
        curve,
        time,
        events = at_risk AS is_final,
        sum(CASE WHEN events < at_risk THEN ln((at_risk - events) / at_risk) END) OVER earlier AS log_survival,
        sum(CASE WHEN events < at_risk THEN events / (at_risk * (at_risk - events)) END) OVER earlier AS greenwood
    FROM life_table
    WINDOW earlier AS {{ up_to("curve", "time") }}
)
SELECT
    curve,
    time,
    CASE WHEN is_final THEN 0 ELSE exp(log_survival) END AS estimate,
    CASE WHEN NOT is_final THEN exp(log_survival) * sqrt(greenwood) END AS se,
    is_final
FROM summed
