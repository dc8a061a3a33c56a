{# Parameters: design; records. #}
{% from "core/records.sql" import from_records %}
{% from "summary/values.sql" import record_columns %}
-- Purpose: the values to summarise. One row: one record.
SELECT {{ record_columns(design) }}
    {%- for name, column in records.carried.items() %}, {{ column.sql }} AS {{ name }}{% endfor %}
    {%- for sql in records.ranks %}, {{ sql }} AS rank{{ loop.index }}{% endfor %}

{{ from_records(scope, records.conditions | map(attribute="sql") | list) }}
