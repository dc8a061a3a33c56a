{# Parameters: scope; shown, the result's columns, and hidden, those that only sort it, each as SQL by name;
   labelled, the Fields that have a format; by, the Factors of the pages. #}
{% from "core/by.sql" import by_columns %}
{% from "core/factor.sql" import branches, missing_branch %}
{% from "core/records.sql" import from_records %}
{% macro column(name, sql) %}{{ sql }}{{ " AS " ~ name | plain_name if sql != name | plain_name }}{% endmacro %}
-- Purpose: the records that the spec selects{{ ", with the labels that their formats give" if labelled }}. One row: one record.
SELECT {% for name, sql in shown.items() %}{{ column(name, sql) }}{{ ", " if not loop.last }}{% endfor %}
{%- for field in labelled %}
  {%- set labels = field.format.entries | map(attribute="label") | map("literal") | list %},
    CASE{{ missing_branch(field.format, field.variable, labels) }}{{ branches(field.format, field.variable, labels) }} END AS {{ field.label_column | plain_name }}
{%- endfor %}
{%- for name, sql in hidden.items() %}, {{ column(name, sql) }}{% endfor %}{{ by_columns(by) }}
{{ from_records(scope) }}
