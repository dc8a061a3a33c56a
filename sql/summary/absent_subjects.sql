{# Parameters: design. #}
{% from "summary/values.sql" import level %}
{% set subject = (["USUBJID"] + design.group_keys) | join(", ") %}
{% set of_adsl = design.across.factor.variable.origin == "adsl" %}
-- Purpose: the subjects without a selected record, in the column where they belong. One row: one subject in one group.
{% for variable in design.categorical if variable.counts_absent %}
{{ "UNION ALL " if not loop.first }}SELECT {{ variable.block }} AS block, {{ subject }}, arm, coalesce({{ level(design.across.factor) if of_adsl else "across" }}, '') AS across
FROM population{{ " CROSS JOIN by_groups" if design.by }}
LEFT JOIN (SELECT {{ subject }}, 1 AS is_present FROM {{ variable.records.step }}) AS present USING ({{ subject }})
  {% if not of_adsl %}
LEFT JOIN known_baselines USING ({{ (["USUBJID"] + design.parameter_keys) | join(", ") }})
  {% endif %}
WHERE is_present IS NULL
{% endfor %}
