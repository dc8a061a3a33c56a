{# Parameters: design; request; variable; is_stratified; spans, whether the columns under an arm are strata;
   score, the column that scores a level, or none. #}
{% from "summary/compare/strata.sql" import join_strata %}
{% from "summary/values.sql" import join_cells %}
-- Purpose: the counts that a test takes, without missing values. One row: one level in one cell and stratum.
{% if spans %}
-- The columns under an arm are strata here, so all of its subjects are in its first cell.
{% endif %}
SELECT cell, {{ "stratum" if is_stratified else "'' AS stratum" }}, {{ variable.column }} AS level, count(*) AS subjects
    {{- ", CAST(min(" ~ score ~ ") AS DOUBLE) AS score" if score }}
FROM {{ variable.records.step }}{{ " " ~ join_strata(design, request) if is_stratified }}
{% if spans %}
JOIN {{ design.columns.arms_step }} USING (arm)
JOIN (SELECT * FROM cells WHERE across_order = (SELECT min(across_order) FROM cells)) AS first_cells USING ({{ (design.group_keys + ["column_order"]) | join(", ") }})
{% else %}
{{ join_cells(design) }}
{% endif %}
WHERE {{ variable.column }} <> 'Missing'
GROUP BY cell, {{ "stratum, " if is_stratified }}{{ variable.column }}
