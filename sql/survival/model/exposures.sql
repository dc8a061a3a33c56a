{# Parameters: beta; terms; with_means; ties; fine_gray; has_entry. #}
{% from "survival/macros.sql" import linear %}
{% set moments = [0] + terms if with_means else [0] %}
{% set efron = ties == "efron" %}
-- Purpose: turn sums over a record's risk sets into look-ups of running sums.
--   exposure_0: the events expected of the record, which is its risk times the hazard over its time at risk.
{% if with_means %}
--   exposure_j: the same with each step weighted by mean_j.
--   event_mean_j: mean_j at the record's own event.
{% endif %}
-- One row: one record.
SELECT
{% for j in moments %}
    risk * (ends.past_{{ j }}
  {%- if has_entry %} - starts.past_{{ j }}{% endif %}
  {%- if efron %} - CASE WHEN is_event THEN ends.missed_{{ j }} ELSE 0 END{% endif %}
  {%- if fine_gray %} + carry * ends.future_{{ j }}{% endif %}) AS exposure_{{ j }},{{ " ends.event_mean_%d," % j if j }}
{% endfor %}
    scored.*
FROM (SELECT *, exp{{ linear(beta, "x", terms) }} AS risk FROM model_rows) AS scored
JOIN cumulated_hazards AS ends ON ends.cell = scored.cell
{% if has_entry %}
JOIN cumulated_hazards AS starts ON starts.cell = scored.entry_cell
{% endif %}
