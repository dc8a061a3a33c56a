-- Purpose: the problems in their rules' words, errors first. `new` is NULL without a previous run.
{# Parameters: has_previous. #}
-- One row: one problem.
SELECT CAST(g.problem AS BIGINT) AS problem, g.severity, g.rule, rule.refs, g.dataset, g.variable, g.codelist, g.value,
    g.distinct_values, wording.title, g.detail, wording.remedy, g.findings, g.explained,
    CAST({{ "g.added" if has_previous else "NULL" }} AS BIGINT) AS "new", g.explanation
FROM grouped_findings AS g
JOIN rule_outcomes AS rule ON rule.rule = g.rule
JOIN wording ON wording.rule = g.rule AND wording.dataset = coalesce(g.dataset, '')
ORDER BY g.problem
