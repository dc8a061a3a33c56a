{# Parameters: design; records; source, the step with all of them. #}
{% set keys = ["USUBJID"] + design.record_keys + records.carried.items() | rejectattr("1.is_measurement") | map("first") | list %}
-- Purpose: each subject's mean. Equal values are their own mean, exactly. One row: one subject in one group.
SELECT {{ keys | join(", ") }}
{%- for name, column in records.carried.items() if column.is_measurement %},
    CASE WHEN min({{ name }}) = max({{ name }}) THEN min({{ name }}) ELSE avg({{ name }}) END AS {{ name }}
{%- endfor %}

FROM {{ source }}
GROUP BY {{ keys | join(", ") }}
