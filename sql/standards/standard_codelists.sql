-- Purpose: every codelist that a variable's values may come from, by short name or by code.
{# Parameters: none. #}
-- One row: a codelist of a variable.
SELECT standard, version, domain, variable, unnest(split(codelists, ' ')) AS codelist
FROM completed
WHERE domain <> '--' AND allowed
ORDER BY id, domain, variable_order, codelist
