{# Parameters: columns; design. #}
{% set keys = (columns.subgroup_keys + ["column_order", "column_label", "stratum"]) | join(", ") %}
-- Purpose: each column's N in each stratum. A subject without a stratum is left out. One row: one column in one stratum.
SELECT {{ keys }}, count(*) AS subjects
{%- for own in design.own_denominators %}, count(*) FILTER (WHERE {{ own.subjects }}) AS subjects_{{ own.name }}{% endfor %}

FROM population JOIN {{ columns.arms_step }} USING (arm) WHERE stratum <> ''
GROUP BY {{ keys }}
