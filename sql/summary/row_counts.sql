{# Parameters: design; flags, the step with each subject's flags. #}
{% from "summary/values.sql" import join_cells %}
{% set subjects = "DISTINCT USUBJID" if design.across else "*" %}
-- Purpose: the subjects who meet each condition, and those at risk. One row: one cell.
SELECT cell
{%- for row in design.where_rows %},
    count({{ subjects }}) FILTER (WHERE {{ row.column }} = 1{{ " AND " ~ row.risk_column ~ " = 1" if row.at_risk }}) AS {{ row.column }}
  {%- if row.has_risk_set %}, count({{ subjects }}) FILTER (WHERE {{ row.risk_column }} = 1) AS {{ row.risk_column }}{% endif %}
{%- endfor %}

FROM {{ flags }} {{ join_cells(design) }}
GROUP BY cell
