{# Parameters: design; request; variable, a `where` row; is_stratified; flags, the step with each subject's flags. #}
{% from "summary/compare/strata.sql" import join_strata %}
{% from "summary/values.sql" import join_cells %}
{% set keys = "cell, stratum" if is_stratified else "cell" %}
-- Purpose: the subjects with records who meet the row's condition, and those who fail it. One row: either, in one cell and stratum.
SELECT cell, {{ "stratum" if is_stratified else "'' AS stratum" }}, CASE meets WHEN 1 THEN 'meets' ELSE 'fails' END AS level, count(*) AS subjects
FROM (
    SELECT {{ keys }}, max({{ variable.column }}) AS meets
    FROM {{ flags }}{{ " " ~ join_strata(design, request) if is_stratified }}
    {{ join_cells(design) }}
{% if variable.at_risk %}
    WHERE {{ variable.risk_column }} = 1
{% endif %}
    GROUP BY {{ keys }}, USUBJID
) AS judged
GROUP BY {{ keys }}, meets
