{# Parameters: formula. #}
{% set keys = (["USUBJID"] + formula.group_keys) | join(", ") %}
-- Purpose: each subject's cells, which tell the visits attended and the levels at each. One row: one subject in one group.
SELECT {{ keys }}, dense_rank() OVER (ORDER BY cells) AS pattern
FROM (
    SELECT {{ keys }}, string_agg(CAST(cell AS TEXT), ' ' ORDER BY cell) AS cells
    FROM placed_records GROUP BY {{ keys }}
) AS subjects
