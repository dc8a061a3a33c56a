{# Parameters: none. #}
-- Purpose: the subgroups that have subjects. One row: one subgroup variable.
SELECT DISTINCT subgroup_variable FROM population
