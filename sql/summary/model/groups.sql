{# Parameters: design; formula. #}
{% set orders = (["subgroup_order"] if design.columns.subgroups else []) + (["min(by_order)"] if design.by else []) %}
-- Purpose: the groups to fit a model in, in order. One row: one group.
SELECT {{ formula.group_keys | join(", ") }}
FROM {{ ((["subgroups"] if design.columns.subgroups else []) + (["by_groups"] if design.by else [])) | join(" CROSS JOIN ") }}
GROUP BY {{ (formula.group_keys + (["subgroup_order"] if design.columns.subgroups else [])) | join(", ") }}
ORDER BY {{ orders | join(", ") }}
