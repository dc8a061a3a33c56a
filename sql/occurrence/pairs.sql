{# Parameters: design. #}
-- Purpose: the counts to compare: 1 is the column's, 0 the control's. One row: one distinct pair of counts.
SELECT DISTINCT pair_key, n AS n1, denom AS denom1, control_n AS n0, control_denom AS denom0
{%- if design.exposures %}, {{ design.cases }} AS cases1, person_years AS years1, control_{{ design.cases }} AS cases0, control_person_years AS years0{% endif %}

FROM shown_cells WHERE pair_key IS NOT NULL
