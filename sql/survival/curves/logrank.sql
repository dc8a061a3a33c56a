{# Parameters: groups, their positions; gehan. #}
-- Purpose: a rank test's observed and expected events and their hypergeometric covariance, summed over strata.
--   The log-rank test weights all times alike. Gehan's Wilcoxon test weights each by the stratum's number at risk.
-- One row: the only one.
WITH pooled AS (
    SELECT
{% for g in groups %}
        sum(CASE WHEN curve = {{ g }} THEN events ELSE 0 END) AS events_{{ g }},
        sum(CASE WHEN curve = {{ g }} THEN at_risk ELSE 0 END) / sum(at_risk) AS share_{{ g }},
{% endfor %}
{% if gehan %}
        sum(at_risk) AS weight,
{% endif %}
        sum(events) AS events,
        sum(events) * (sum(at_risk) - sum(events)) / greatest(sum(at_risk) - 1, 1) AS spread
    FROM risk_grid
    GROUP BY stratum, time
)
{% set weight = "weight * " if gehan else "" %}
SELECT
{% for g in groups %}
    sum({{ weight }}events_{{ g }}) AS observed_{{ g }},
    sum({{ weight }}events * share_{{ g }}) AS expected_{{ g }},
{% for h in groups if h <= g %}
    sum({{ weight }}{{ weight }}spread * share_{{ g }} * ({{ 1 if g == h else 0 }} - share_{{ h }})) AS covariance_{{ g }}_{{ h }},
{% endfor %}
{% endfor %}
    count(*) AS times
FROM pooled
