{# Parameters: design, the terms; keys; shared_slots; ties; fine_gray. #}
{% from "survival/macros.sql" import cell_key, count_of, term_value %}
-- Purpose: all that the likelihood needs of a risk set and that no coefficient changes.
--   `tied` counts the slot's events, `events` those of this block, and `group_events` those of its censoring group.
-- One row: one cell: a block at one slot of its stratum.
WITH cells AS (
    SELECT
        {{ cell_key("block", "slot", shared_slots) }} AS cell,
{% if keys %}
        block, censoring_group,
{% else %}
        1 AS block, 1 AS censoring_group,
{% endif %}
{% for term in design %}
{% if term.function %}
        CASE WHEN tied > 0 THEN {{ term_value(term, "model_blocks") }} * {{ term.function.on("slots") }} ELSE 0 END
            AS shift_{{ loop.index }},
{% endif %}
{% endfor %}
        slots.stratum, slot, t AS time, tied
    FROM (SELECT stratum, slot, time AS t, tied FROM model_times WHERE opens_slot) AS slots
{% if keys %}
    JOIN model_blocks ON model_blocks.stratum = slots.stratum
{% endif %}
)
SELECT
    cells.*,
{% if fine_gray %}
    uncensored,
    spell,
    {{ "sum(coalesce(events, 0)) OVER (PARTITION BY cells.censoring_group, slot)" if shared_slots else "tied" }} AS group_events,
{% endif %}
    coalesce(events, 0) AS events
FROM cells
LEFT JOIN (SELECT cell, {{ count_of() }} AS events FROM model_rows WHERE is_event GROUP BY cell) AS counted
    ON counted.cell = cells.cell
{% if fine_gray %}
JOIN censoring_curves ON censoring_curves.censoring_group = cells.censoring_group AND censoring_curves.time = cells.time
{% endif %}
