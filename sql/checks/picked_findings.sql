{% import "checks/joins.sql" as joins %}
{% import "checks/macros.sql" as m %}
-- Purpose: the findings of rules that report only the first offender of a dataset or group, or whose rows are variables.
-- Parameters: checks, each with its `pick`.
-- One row: one finding.
{% for check in checks %}
{% set pick = check.pick %}
{% set dataset = pick.dataset | literal if pick.dataset else "r._dataset" %}
{{ "UNION ALL " if not loop.first }}SELECT {{ check.rule.id | literal }} AS rule, dataset, variable,
    {{ m.missing() if pick.is_whole else "usubjid" }} AS usubjid, {{ "CAST(NULL AS BIGINT)" if pick.is_whole else "record" }} AS record,
    value, {{ m.missing() }} AS detail, {{ m.missing() }} AS severity
FROM (
    SELECT {{ dataset }} AS dataset, {{ pick.variable }} AS variable, r._usubjid AS usubjid, r._record AS record,
        {{ m.shown_values(check.shown) }} AS value,
        row_number() OVER (
            PARTITION BY {{ "r._dataset IS NULL" if pick.dataset else "r._dataset" }}{% for group in pick.groups %}, {{ group }}{% endfor %}

            ORDER BY r._record, encode(r._dataset), encode({{ m.shown_values(check.shown) }})
        ) AS place
    FROM {{ joins.records(check.shown_source) }}
    WHERE {{ check.when }}
) AS offending{{ " WHERE place = 1" if pick.is_whole or pick.groups }}
{% endfor %}
