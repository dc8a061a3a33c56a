{# Parameters: none. #}
-- Purpose: the arms' numbers, such as doses. One row: one arm that has subjects.
SELECT arm, CAST(min(arm_sort) AS DOUBLE) AS score FROM population GROUP BY arm
