{# Parameters: design, the terms; keys; cluster. #}
{% from "survival/macros.sql" import term_value %}
-- Purpose: the design matrix. A class term is 1 at its level; a continuous one is centred, which changes no estimate.
--   A time term is 0 here: its value belongs to the risk set, and is the shift of model_cells.
-- One row: one record.
SELECT
    time,
    entry,
    cause,
{% for term in design %}
    {{ "CAST(0 AS DOUBLE)" if term.function else term_value(term, "complete_records") }} AS x_{{ loop.index }}, /* {{ term.name | comment }} */
{% endfor %}
{% if cluster %}
    complete_records.{{ cluster.alias }} AS cluster_key,
{% endif %}
{% if keys %}
    stratum, censoring_group, block
FROM complete_records
JOIN model_blocks
{% for key in keys %}
    {{ "ON" if loop.first else "AND" }} model_blocks.{{ key.alias }} = complete_records.{{ key.alias }}
{% endfor %}
{% else %}
    1 AS stratum, 1 AS censoring_group, 1 AS block
FROM complete_records
{% endif %}
