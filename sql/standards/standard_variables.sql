-- Purpose: the completed standard.
{# Parameters: none. #}
-- One row: a variable of a dataset in one version.
SELECT
    standard, version, class, domain, domain_label, variable, label, type, role, core, max_length, variable_order,
    allowed, source, listed,
    split_part(codelists, ' ', 1) AS codelist,
    format,
    value_list,
    -- ADaM writes xx and zz for two digits, y for one or two, w for one, and * for any prefix.
    CASE WHEN regexp_full_match(variable, '[A-Z0-9_*w-z]+') AND regexp_matches(variable, '[*w-z]') THEN
        '^' || replace(replace(replace(replace(replace(variable,
            '*', '[A-Z0-9_]*'), 'xx', '[0-9][0-9]'), 'zz', '[0-9][0-9]'), 'y', '[1-9][0-9]?'), 'w', '[1-9]') || '$'
    END AS pattern,
    notes
FROM completed
WHERE domain <> '--'
ORDER BY id, domain, variable_order
