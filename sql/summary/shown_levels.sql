{# Parameters: design. #}
{% from "summary/values.sql" import leading %}
{% set variables = design.categorical %}
{% macro blocks(found) %}block IN ({{ found | map(attribute="block") | join(", ") }}){% endmacro %}
{% set always, never = variables | selectattr("shows_missing", "true") | list, variables | selectattr("shows_missing", "false") | list %}
{% set sparse = variables | rejectattr("given.zero_rows") | list %}
{% set observed = variables | rejectattr("denominator", "eq", "population") | list %}
-- Purpose: the rows that print. Missing has no denominator if that is the number observed. One row: one row in one cell.
SELECT block, cell, coalesce(nullif(level, ''), 'Missing') AS level, level_order, frequency, {# -#}
    {{ "CASE WHEN level <> '' OR NOT " ~ blocks(observed) ~ " THEN denom END AS " if observed }}denom
FROM (SELECT *, max(frequency) OVER (PARTITION BY {{ leading(design.group_keys) }}block, level) AS most FROM level_cells) AS compared
WHERE CASE WHEN level = '' THEN most > 0{{ " AND NOT " ~ blocks(never) if never }}{{ " OR " ~ blocks(always) if always }} ELSE {{ "most > 0 OR NOT " ~ blocks(sparse) if sparse else "TRUE" }} END
{% for variable in variables if variable.total_label %}
UNION ALL SELECT block, cell, {{ variable.total_label | literal }}, max(level_order) + 1, {{ "CAST(sum(frequency) AS BIGINT)" if variable.total_has_missing else "max(observed)" }}, max(denom)
FROM level_cells WHERE block = {{ variable.block }} GROUP BY block, cell
{% endfor %}
