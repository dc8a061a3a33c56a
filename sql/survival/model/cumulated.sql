{% from "survival/macros.sql" import after, times, up_to %}
{% set moments = [0] + terms if with_means else [0] %}
{% set block = "block" if keys %}
{% set efron = ties == "efron" %}
-- Purpose: running sums of the hazard (column 0), and of the hazard times mean_j.
--   past: up to this slot. future: after it, weighted by G. missed: what Efron's method spares this slot's events.
-- One row: one cell.
-- Parameters: terms; with_means; ties; fine_gray; keys.
WITH by_cell AS (
    SELECT
{% for j in moments %}
{% if efron %}
        sum({{ times("hazard", "mean", j) }}) AS hazard_{{ j }},
        sum({{ times("fraction * hazard", "mean", j) }}) AS missed_{{ j }},
{% else %}
        {{ times("hazard", "mean", j) }} AS hazard_{{ j }},
{% endif %}
{% if j %}
        {{ "avg" if efron }}(mean_{{ j }}) AS event_mean_{{ j }},
{% endif %}
{% endfor %}
        {{ "uncensored, " if fine_gray }}block, cell
    FROM model_steps
{% if efron %}
    GROUP BY block, cell
{% endif %}
)
SELECT
    *
{% for j in moments %}
    , sum(hazard_{{ j }}) OVER {{ up_to(block, "cell") }} AS past_{{ j }}
{% if fine_gray %}
    , coalesce(sum(uncensored * hazard_{{ j }}) OVER {{ after(block, "cell") }}, 0) AS future_{{ j }}
{% endif %}
{% endfor %}
FROM by_cell
