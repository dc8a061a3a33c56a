{# A rule that tests a value against a codelist starts its detail with that codelist. #}
{% macro codelist_in(detail) -%}
CASE WHEN about_values.rule IS NOT NULL AND rule.title LIKE '%codelist%' AND regexp_matches({{ detail }}, ' (lacks it|has )')
            THEN split_part(split_part({{ detail }}, ' lacks it', 1), ' has ', 1) END
{%- endmacro %}
-- Purpose: group the findings into problems, by rule, dataset, variable and value.
--   Where a rule is about a record and the value only shows which, as for a repeated key, all values are one problem.
--   That is taken to be so beyond {{ max_record_values }} values, or {{ max_values }} for a rule about values or metadata.
{# Parameters: max_values, max_record_values. #}
-- One row: one problem. If it has several values, `value` is the commonest.
{% set same_variable = "PARTITION BY v.rule, v.severity, v.dataset, v.variable" %}
WITH by_value AS (
    SELECT rule, severity, dataset, variable, nullif(value, '') AS value, count(*) AS findings,
        count(usubjid) AS of_subjects, count(explanation) AS explained, count(*) FILTER (WHERE is_new) AS added,
        min(coalesce(detail, '')) AS first_detail, max(coalesce(detail, '')) AS last_detail, min(explanation) AS explanation
    FROM reviewed_findings
    GROUP BY rule, severity, dataset, variable, nullif(value, '')
),
ranked AS (
    SELECT v.*,
        row_number() OVER ({{ same_variable }} ORDER BY v.findings DESC, encode(v.value)) AS place,
        count(*) OVER ({{ same_variable }}) AS distinct_values,
        CASE
            WHEN about_values.rule IS NOT NULL OR sum(v.of_subjects) OVER ({{ same_variable }}) = 0 THEN {{ max_values }}
            ELSE {{ max_record_values }}
        END AS max_apart,
        {{ codelist_in("v.first_detail") }} AS first_codelist,
        {{ codelist_in("v.last_detail") }} AS last_codelist
    FROM by_value AS v
    JOIN rule_outcomes AS rule ON rule.rule = v.rule
    LEFT JOIN (SELECT DISTINCT rule FROM offending_values) AS about_values ON about_values.rule = v.rule
),
assigned AS (
    SELECT ranked.*, CASE WHEN distinct_values <= max_apart THEN place ELSE 1 END AS first_place FROM ranked
),
grouped AS (
    SELECT rule, severity, dataset, variable, first_place,
        min(CASE WHEN place = first_place THEN value END) AS value,
        count(*) AS distinct_values,
        min(first_codelist) || CASE WHEN min(first_codelist) <> max(last_codelist) THEN ' and others' ELSE '' END AS codelist,
        CASE WHEN min(first_detail) = max(last_detail) THEN nullif(min(first_detail), '') END AS detail,
        CAST(sum(findings) AS BIGINT) AS findings,
        CAST(sum(explained) AS BIGINT) AS explained,
        CAST(sum(added) AS BIGINT) AS added,
        min(explanation) AS explanation
    FROM assigned
    GROUP BY rule, severity, dataset, variable, first_place
)
SELECT g.*,
    row_number() OVER (
        ORDER BY CASE g.severity WHEN 'error' THEN 1 WHEN 'warning' THEN 2 ELSE 3 END, rule.position,
            encode(coalesce(g.dataset, '')), encode(coalesce(g.variable, '')), g.first_place
    ) AS problem
FROM grouped AS g
JOIN rule_outcomes AS rule ON rule.rule = g.rule
