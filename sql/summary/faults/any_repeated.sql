{# Parameters: design; records, whose subjects have one record in a group. #}
{% set subject = (["USUBJID"] + design.columns.subgroup_keys) | join(", ") %}
-- Purpose: a quick search for repeated records. Each group is a bit, so a subject's bits add up to more than their union
-- only if one occurs twice. One row: any such subject.
SELECT USUBJID
FROM {{ records.step }} JOIN (
    SELECT {{ design.by_keys | join(", ") }}, by_order // 40 AS word, CAST(power(2, by_order % 40) AS BIGINT) AS group_bit FROM by_groups
) AS bits USING ({{ design.by_keys | join(", ") }})
GROUP BY {{ subject }}, word
HAVING sum(group_bit) > bit_or(group_bit)
LIMIT 1
