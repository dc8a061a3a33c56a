{# Parameters: design; terms, a step's name. Here selected_events is stored, with each subject's events numbered. #}
{% from "occurrence/macros.sql" import own_term, placed_records %}
-- Purpose: events under a one-sex term in subjects of another sex, each counted once. One row: the only one.
SELECT count(DISTINCT USUBJID || ' ' || CAST(event_number AS TEXT)) AS events, count(DISTINCT USUBJID) AS subjects,
    min(USUBJID || ', ' || {{ own_term(design) }}) AS example
FROM (
    {{ placed_records(design, {"event_number": "CAST(NULL AS BIGINT)"}) | indented_sql }}
) AS placed
JOIN {{ terms }} USING ({{ (design.page_keys + design.row_keys) | join(", ") }})
WHERE own_sex NOT IN ('', sex){{ " AND subgroup_variable = " ~ (design.columns.subgroups[0].name | literal) if design.columns.subgroups }}
