{# Purpose: the FROM clause that the rules of one domain share, and each rule's condition on it. #}
{% import "checks/macros.sql" as m %}

{# The records as r, with their subjects' variables and their parsed dates. No join adds or drops a record. #}
{% macro records(source) -%}
{{ source.domain.rows(source.columns) }} AS r
{% for subjects, columns in source.subjects.items() %}
LEFT JOIN (
    SELECT _usubjid{% for column in columns %}, min({{ column | name }}) AS {{ column | name }}{% endfor %}

    FROM {{ subjects.rows(columns) }} AS s
    GROUP BY _usubjid
) AS {{ subjects.name | lower }} ON {{ subjects.name | lower }}._usubjid = r._usubjid
{% endfor %}
{% for alias, value in source.dates.items() %}
LEFT JOIN study_dates AS {{ alias }} ON {{ alias }}.value = {{ value }}
{% endfor %}
{% for join in source.joins %}
{{ join }}
{% endfor %}
{%- endmacro %}

{# One scan collects the few combinations that the consistency rules then compare. #}
{% macro combinations(domain, columns) -%}
{% if columns %}
WITH combinations AS (
    SELECT {{ columns | map("name") | join(", ") }}, count(*) AS _records
    FROM {{ domain.rows(columns) }} AS r
    GROUP BY {{ columns | map("name") | join(", ") }}
)
{% endif %}
{%- endmacro %}

{% macro keyed(group) -%}
{% set value, kind = group.inner_keys[-1] -%}
SELECT {% for key in group.inner_keys %}{{ m.key(*key) }} AS key{{ loop.index }}, {% endfor %}
    {%- if group.template == "consistent" %}min({{ value }}) AS value, {% endif %}
    {{- "sum(r._records)" if group.has_few_values else "count(*)" }} AS records
    FROM {{ "combinations AS r" if group.has_few_values else records(group.source) }}
    WHERE {{ group.where or "TRUE" }}{% if group.template == "consistent" %} AND {{ value }} IS NOT NULL{% endif %}

    GROUP BY {{ range(1, group.inner_keys | length + 1) | join(", ") }}
{%- endmacro %}

{% macro join(group, alias) -%}
LEFT JOIN (
{% if group.template == "consistent" %}
    {% set kind = group.inner_keys[-1][1] %}
    {% set window -%}
        OVER ({% for _ in group.keys[:-1] %}{{ "PARTITION BY " if loop.first else ", " }}key{{ loop.index }}{% endfor %} ORDER BY records DESC, {{ "encode(value)" if kind == "text" else "value" }})
    {%- endset %}
    SELECT * FROM (
        SELECT counted.*, first_value(value) {{ window }} AS usual, row_number() {{ window }} AS place
        FROM ({{ keyed(group) }}) AS counted
    ) AS ranked WHERE place > 1
{% else %}
    {{ keyed(group) }}{{ " HAVING count(*) > 1" if group.template == "unique" }}
{% endif %}
) AS {{ alias }} ON {% for key in group.keys %}{{ alias }}.key{{ loop.index }} = {{ m.key(*key) }}{{ " AND " if not loop.last }}{% endfor %}
{%- endmacro %}

{% macro all_joined(source, checks) -%}
{{ records(source) }}
{%- for check in checks %}
{% if check.group %}
{{ join(check.group, "group" ~ loop.index) }}
{% endif %}
{% endfor %}
{%- endmacro %}

{% macro offends(check, number) -%}
{% if check.group -%}
group{{ number }}.records IS {{ "NULL" if check.group.template == "lookup" else "NOT NULL" }}{{ " AND " if check.when }}
{%- endif %}{{ check.when or "" }}
{%- endmacro %}

{% macro detail(check, number) -%}
{% if check.detail -%}
CAST({{ check.detail }} AS TEXT)
{%- elif check.group and check.group.template == "consistent" -%}
'most such records have ' || {{ m.text("group" ~ number ~ ".usual", check.group.inner_keys[-1][1]) }}
{%- else -%}
{{ m.missing() }}
{%- endif %}
{%- endmacro %}

{# A pass gives each rule numbered columns. These two turn them into a row for each rule. #}
{% macro rules(checks) -%}
(VALUES
{% for check in checks %}
    ({{ loop.index }}, {{ check.rule.id | literal }}, CAST({{ check.variable | literal }} AS TEXT)){{ "," if not loop.last }}
{% endfor %}
) AS rules (position, rule, variable)
{%- endmacro %}

{% macro of_rule(column, checks) -%}
CASE rules.position{% for _ in checks %} WHEN {{ loop.index }} THEN {{ column }}{{ loop.index }}{% endfor %} END
{%- endmacro %}
