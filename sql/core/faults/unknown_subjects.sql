{# Parameters: scope. Here `population` is all of ADSL. #}
{% from "core/records.sql" import from_all_records, subject_id, where %}
{% set own_filters = scope.filters | map(attribute="sql") | list if scope.counts_subjects else [] %}
-- Purpose: count the records whose subject is not in ADSL. One row: the only one.
SELECT count(*) AS records, count(DISTINCT {{ subject_id(scope) }}) AS subjects, min({{ subject_id(scope) }}) AS example
{{ from_all_records(scope, "LEFT JOIN") }}{{ where(["population.USUBJID IS NULL"] + own_filters) }}
