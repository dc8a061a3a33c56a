{# Parameters: terms; with_means; ties; fine_gray; keys. #}
{% from "survival/macros.sql" import after, times, up_to %}
{% set moments = [0] + terms if with_means else [0] %}
{% set block = "block" if keys %}
{% set efron = ties == "efron" %}
-- Purpose: running sums of the hazard (column 0){{ ", and of the hazard times mean_j" if with_means }}.
--   past: up to this slot.
{% if fine_gray %}
--   future: after it, weighted by G.
{% elif efron %}
--   missed: what Efron's method spares this slot's events.
{% endif %}
-- One row: one cell.
SELECT
{% for j in moments %}
    sum(hazard_{{ j }}) OVER so_far AS past_{{ j }},
  {% if fine_gray %}
    coalesce(sum(uncensored * hazard_{{ j }}) OVER later, 0) AS future_{{ j }},
  {% endif %}
{% endfor %}
    by_cell.*
FROM (
    SELECT
{% for j in moments %}
  {% if efron %}
        sum({{ times("hazard", "mean", j) }}) AS hazard_{{ j }},
        sum({{ times("fraction * hazard", "mean", j) }}) AS missed_{{ j }},
  {% else %}
        {{ times("hazard", "mean", j) }} AS hazard_{{ j }},
  {% endif %}
  {% if j %}
        {{ "avg(mean_%d)" % j if efron else "mean_%d" % j }} AS event_mean_{{ j }},
  {% endif %}
{% endfor %}
        {{ "uncensored, " if fine_gray }}block, cell
    FROM model_steps{{ " GROUP BY block, cell" if efron }}
) AS by_cell
WINDOW so_far AS {{ up_to(block, "cell") }}
{%- if fine_gray %},
    later AS {{ after(block, "cell") }}
{%- endif %}
