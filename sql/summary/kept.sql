{# Parameters: design; records; source, the step with all of them. #}
-- Purpose: each subject's {{ records.rule }} record by {{ records.rule_names | join(", ") | comment }}. Records that tie must agree.
-- One row: one subject in one group.
SELECT DISTINCT USUBJID, {{ (design.record_keys + records.carried | list) | join(", ") }}
FROM (
    SELECT *, rank() OVER (PARTITION BY {{ design.subject_keys(records) | join(", ") }} ORDER BY {# -#}
      {% for _ in records.ranks %}rank{{ loop.index }}{{ " DESC" if records.is_descending }} NULLS LAST{{ ", " if not loop.last }}{% endfor %}) AS place
    FROM {{ source }}
) AS ranked
WHERE place = 1
