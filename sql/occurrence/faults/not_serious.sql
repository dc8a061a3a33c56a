{# Parameters: scope; serious, the variable AESER; criteria, the variables that make an event serious.
   Here `population` is all of ADSL. #}
{% from "core/records.sql" import from_all_records, subject_id %}
-- Purpose: find events that meet a criterion of seriousness and are not marked as serious. One row: the only one.
SELECT count(*) AS events, count(DISTINCT {{ subject_id(scope) }}) AS subjects, min({{ subject_id(scope) }}) AS example
{%- for criterion in criteria %},
    count(*) FILTER (WHERE {{ criterion.sql }} = 'Y') AS criterion{{ loop.index }}
{%- endfor %}

{{ from_all_records(scope) }}
WHERE upper(substring(coalesce({{ serious.sql }}, 'N'), 1, 1)) <> 'Y' AND 'Y' IN ({{ criteria | map(attribute="sql") | join(", ") }})
