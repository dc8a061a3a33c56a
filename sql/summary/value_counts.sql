{# Parameters: design. #}
{% set keys = design.record_keys | join(", ") %}
-- Purpose: how often each value occurs, which is all that the statistics need. One row: one value in one arm{{ " and group" if design.group_keys }}.
{% for variable in design.continuous %}
{{ "UNION ALL " if not loop.first }}SELECT {{ variable.block }} AS block, {{ keys }}, {{ variable.column }} AS value, count(*) AS frequency FROM {{ variable.records.step }} GROUP BY {{ keys }}, {{ variable.column }}
{% endfor %}
