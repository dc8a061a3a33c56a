{# Parameters: design. #}
-- Purpose: the order in which a model's rows print. One row: one group, with its visit.
SELECT {{ design.by_keys | join(", ") }} FROM by_groups ORDER BY by_order
