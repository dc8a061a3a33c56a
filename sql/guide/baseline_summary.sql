-- Purpose: how often each scenario of duplicate baselines occurs. A case is one subject's key.
{# Parameters: none. #}
-- One row: a domain and a scenario.
WITH cases AS (
    SELECT domain, scenario, usubjid, count(*) FILTER (WHERE NOT kept) AS dropped
    FROM guide_baseline_audit
    GROUP BY domain, scenario, usubjid, test_key
)
SELECT domain, scenario, count(*) AS cases, count(DISTINCT usubjid) AS subjects, CAST(sum(dropped) AS BIGINT) AS dropped
FROM cases
GROUP BY domain, scenario
ORDER BY encode(domain), encode(scenario)
