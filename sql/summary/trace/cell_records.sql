{# Parameters: design; variable; cell. The step `traced` has the variable's records with their numbers. #}
{% from "summary/values.sql" import join_cells %}
{% from "summary/trace/cell.sql" import is_cell %}
{% set is_missing = cell.level == "Missing" %}
{% set is_total = cell.level and cell.level == variable.total_label %}
{% set with_missing = is_missing or (is_total and variable.total_has_missing) %}
-- Purpose: the records behind a cell, and any subjects who are in it for having none. One row: one record or subject.
SELECT * FROM (
    SELECT USUBJID AS usubjid, record, {{ variable.column }} AS value
    FROM traced {{ join_cells(design) }}
    WHERE {{ is_cell(design, cell) }}
{% if is_total and not with_missing %}
        AND {{ variable.column }} IS NOT NULL
{% elif cell.level and not is_total %}
        AND coalesce({{ variable.column }}, 'Missing') = {{ cell.level | literal }}
{% endif %}
{% if with_missing and design.places_absent %}
    UNION ALL
    SELECT USUBJID, NULL, NULL FROM absent_subjects {{ join_cells(design) }}
    WHERE {{ is_cell(design, cell) }} AND block = {{ variable.block }}
{% elif with_missing and variable.counts_absent %}
  {% set keys = design.group_keys + (["across"] if design.across else []) %}
    UNION ALL
    SELECT USUBJID, NULL, NULL
    FROM (
        SELECT * FROM population{{ " CROSS JOIN by_groups" if design.by }}{{ " CROSS JOIN across_levels" if design.across }}
    ) AS everyone {{ join_cells(design) }}
    LEFT JOIN (SELECT DISTINCT {{ (["USUBJID"] + keys) | join(", ") }}, 1 AS is_present FROM traced) AS present USING ({{ (["USUBJID"] + keys) | join(", ") }})
    WHERE {{ is_cell(design, cell) }} AND is_present IS NULL
{% endif %}
) AS behind
ORDER BY encode(usubjid), record
