{# Parameters: design. Every record has a cell; the outer join only stops an engine from pairing cells with subjects first. #}
{% from "summary/values.sql" import join_cells %}
-- Purpose: how often each value occurs, which is all that the statistics need. One row: one value in one cell.
SELECT block, cell, value, count(*) AS frequency
FROM (
{% for step, variables in design.continuous | groupby("records.step") %}
  {% if variables[1:] %}
    {{ "UNION ALL " if not loop.first }}SELECT block, cell, CASE block{% for each in variables %} WHEN {{ each.block }} THEN {{ each.column }}{% endfor %} END AS value
    FROM {{ step }} {{ join_cells(design, "LEFT JOIN") }}
    CROSS JOIN (VALUES {% for each in variables %}({{ each.block }}){{ ", " if not loop.last }}{% endfor %}) AS blocks (block)
  {% else %}
    {{ "UNION ALL " if not loop.first }}SELECT {{ variables[0].block }} AS block, cell, {{ variables[0].column }} AS value FROM {{ step }} {{ join_cells(design, "LEFT JOIN") }}
  {% endif %}
{% endfor %}
) AS placed
GROUP BY block, cell, value
