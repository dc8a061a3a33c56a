{# Parameters: design. #}
{% set subject = (["USUBJID"] + design.group_keys) | join(", ") %}
{% set grade = "CASE WHEN across = '' THEN 0 ELSE level_order END" %}
-- Purpose: the flags again, each at the subject's worst grade alone. One row: one subject in one group at one grade.
SELECT USUBJID, {{ design.record_keys | join(", ") }}
{%- for row in design.where_rows %},
    CASE WHEN {{ row.column }} = 1 AND grade = max({{ row.column }} * grade) OVER (PARTITION BY {{ subject }}) THEN 1 ELSE 0 END AS {{ row.column }}
{%- endfor %}

FROM subject_flags JOIN (SELECT across, {{ grade }} AS grade FROM across_levels) AS grades USING (across)
