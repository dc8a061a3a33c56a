{# Parameters: none. #}
-- Purpose: records in the model that the test of a dose response could not use. One row: one arm that has any.
SELECT arm, count(*) AS records FROM model_records WHERE is_used AND lacks_dose GROUP BY arm
