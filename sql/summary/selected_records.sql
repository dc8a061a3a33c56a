{# Parameters: design; further, more columns as SQL by name. #}
{% from "core/records.sql" import from_records %}
{% from "summary/values.sql" import record_columns %}
-- Purpose: the population's records that the spec selects. One row: one record.
SELECT {{ record_columns(design, with_sorts=true) }}{% for name, sql in further.items() %}, {{ sql }} AS {{ name }}{% endfor %}

{{ from_records(scope) }}
