{# Parameters: keys; ties. #}
{% from "survival/macros.sql" import from_here %}
-- Purpose: how many rows the steps of a fit, and the members of its tied risk sets, would take.
-- One row: the only one.
WITH risk_sets AS (
    SELECT stratum, tied, sum(leaving) OVER {{ from_here("stratum", "time") }} AS at_risk FROM model_times
)
SELECT
    sum({{ "tied" if ties == "efron" else "least(tied, 1)" }}{{ " * blocks" if keys }}) AS steps,
    sum(CASE WHEN tied > 1 THEN at_risk ELSE 0 END) AS tied_members,
    max(tied) AS most_tied
FROM risk_sets
{% if keys %}
JOIN (SELECT stratum, count(*) AS blocks FROM model_blocks GROUP BY stratum) AS counted ON counted.stratum = risk_sets.stratum
{% endif %}
