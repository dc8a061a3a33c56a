{# Purpose: the clauses with which every kind reads the records of a Scope. #}
{% from "core/values.sql" import as_text, relation %}

{# USUBJID as text, in a statement that has one of the FROM clauses below. #}
{% macro subject_id(scope) -%}
{% set kind = scope.data.variable("USUBJID").kind %}
{{ "USUBJID" if kind == "text" else as_text("dataset.USUBJID", kind) }}
{%- endmacro %}

{# The same, in a statement that reads ADSL. #}
{% macro adsl_subject_id(scope) -%}
{{ as_text("USUBJID", scope.adsl.variable("USUBJID").kind) }}
{%- endmacro %}

{% macro dataset(scope) -%}
{% if scope.qualifiers %}qualified_records{% elif scope.query %}queried_records{% else %}{{ relation(scope.data) }}{% endif %} AS dataset
{%- endmacro %}

{# Every record, beside its subject's row of `population`. `join` is JOIN or LEFT JOIN; by default the scope decides. #}
{% macro from_all_records(scope, join=none) -%}
FROM {{ dataset(scope) }}
{%- if scope.joins_adsl %}

{{ join or ("JOIN" if scope.counts_subjects else "LEFT JOIN") }} population {# -#}
{{ "USING (USUBJID)" if subject_id(scope) == "USUBJID" else "ON population.USUBJID = " ~ subject_id(scope) }}
{%- endif %}
{%- endmacro %}

{# A WHERE clause on a line of its own, if there are any conditions. #}
{% macro where(conditions) -%}
{{ "\nWHERE " ~ conditions | join(" AND ") if conditions }}
{%- endmacro %}

{# The records that the spec selects and that meet the `further` conditions. Write a column of the step `population`
   as population.arm, since the dataset may have a variable of that name. #}
{% macro from_records(scope, further=[], join=none) -%}
{{ from_all_records(scope, join) }}{{ where(scope.filters | map(attribute="sql") | list + further) }}
{%- endmacro %}

{# The subject's id and the variables that the records take from ADSL, as the start of the step `population`. #}
{% macro subject_columns(scope) -%}
{{ adsl_subject_id(scope) }}{{ " AS USUBJID" if adsl_subject_id(scope) != "USUBJID" }}
{%- for column, sql in scope.borrowed.items() %}, {{ sql }}{{ " AS " ~ column if column != sql }}{% endfor %}
{%- endmacro %}
