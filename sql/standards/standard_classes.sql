-- Purpose: the metadata for a custom domain of each general class, with `--` for its prefix.
{# Parameters: none. #}
-- One row: a variable of a class in one version.
SELECT standard, version, class, variable, label, type, role, core, max_length, variable_order, allowed, source
FROM completed
WHERE domain = '--'
ORDER BY id, class, variable_order
