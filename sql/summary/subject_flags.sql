{# Parameters: design. #}
{% set keys = ["USUBJID"] + design.record_keys %}
-- Purpose: whether any of a subject's records meets each condition. One row: one subject in one group.
SELECT {{ keys | join(", ") }}
{%- for row in design.where_rows %},
    max({{ row.column }}) AS {{ row.column }}
  {%- if row.has_risk_set %}, {{ "max(" ~ row.risk_column ~ ")" if row.at_risk else "1" }} AS {{ row.risk_column }}{% endif %}
{%- endfor %}

FROM selected_records
GROUP BY {{ keys | join(", ") }}
