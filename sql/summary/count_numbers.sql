{# Parameters: design. #}
{% set union = joiner("UNION ALL ") %}
{% set with_n = design.categorical | selectattr("has_n_row") | map(attribute="block") | list %}
{% set filtered = design.categorical | rejectattr("has_n_row") | selectattr("records.conditions") | map(attribute="block") | list %}
-- Purpose: each count with its denominator and percentage. One row: one number.
SELECT block, cell, level, level_order, place, statistic,
    CASE statistic WHEN 'count' THEN frequency WHEN 'denom' THEN denom ELSE 100 * CAST(frequency AS DOUBLE) / nullif(denom, 0) END AS value,
    CAST(NULL AS INT) AS data_decimals
FROM (
{% if design.categorical %}
    {{ union() }}SELECT block, cell, level, level_order, frequency, denom FROM shown_levels
{% endif %}
{% for row in design.where_rows %}
    {{ union() }}SELECT {{ row.block }} AS block, cell, CAST(NULL AS TEXT) AS level, 0 AS level_order, coalesce({{ row.column }}, 0) AS frequency, {# -#}
      {{ "coalesce(" ~ row.risk_column ~ ", 0) AS " if row.has_risk_set }}denom FROM cells LEFT JOIN row_counts USING (cell)
{% endfor %}
) AS counted CROSS JOIN (VALUES (1, 'count'), (2, 'denom'), (3, 'pct')) AS asked (place, statistic)
{% if with_n %}
UNION ALL SELECT block, cell, NULL, 0, 1, 'n', observed, NULL FROM level_cells WHERE level = '' AND block IN ({{ with_n | join(", ") }})
{% endif %}
{% if filtered %}
-- A variable whose own condition leaves it no row still prints, with its n.
UNION ALL SELECT block, cell, NULL, 0, 1, 'n', observed, NULL FROM level_cells
LEFT JOIN (SELECT block, count(*) AS shown FROM shown_levels GROUP BY block) AS printing USING (block)
WHERE level = '' AND block IN ({{ filtered | join(", ") }}) AND shown IS NULL
{% endif %}
