{% macro same_variable(one, other) -%}
{{ one }}.rule = {{ other }}.rule AND {{ one }}.severity = {{ other }}.severity
        AND coalesce({{ one }}.dataset, '') = coalesce({{ other }}.dataset, '') AND coalesce({{ one }}.variable, '') = coalesce({{ other }}.variable, '')
{%- endmacro %}
{% set in_order = "record NULLS FIRST, usubjid, value, detail" %}
-- Purpose: the findings that the report lists under their problems, at most {{ details }} for each rule and dataset.
--   The problems take turns, so that a large one does not crowd out the others.
{# Parameters: details. #}
-- One row: one finding.
WITH assigned AS (
    SELECT coalesce(whole.problem, apart.problem) AS problem, f.*
    FROM reviewed_findings AS f
    LEFT JOIN grouped_findings AS whole ON whole.distinct_values > 1 AND {{ same_variable("whole", "f") }}
    LEFT JOIN grouped_findings AS apart ON apart.distinct_values = 1 AND {{ same_variable("apart", "f") }}
        AND coalesce(apart.value, '') = coalesce(f.value, '')
),
within_problem AS (
    SELECT assigned.*, row_number() OVER (PARTITION BY problem ORDER BY {{ in_order }}) AS turn FROM assigned
),
within_rule AS (
    SELECT within_problem.*, row_number() OVER (PARTITION BY rule, dataset ORDER BY turn, problem) AS place
    FROM within_problem
    WHERE turn <= {{ details }}
)
SELECT problem, severity, rule, dataset, variable, record, usubjid, value, detail, explanation, is_new
FROM within_rule
WHERE place <= {{ details }}
ORDER BY problem, turn
