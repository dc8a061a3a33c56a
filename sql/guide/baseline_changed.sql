-- Purpose: the datasets that need a cleaned copy.
{# Parameters: none. #}
-- One row: a dataset with a duplicate baseline record that is not kept.
SELECT DISTINCT dataset FROM guide_baseline_audit WHERE NOT kept
