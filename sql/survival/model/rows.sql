{# Parameters: terms; cause; ties; fine_gray; has_entry; cluster; shared_slots. #}
{% from "survival/macros.sql" import cell_key %}
-- Purpose: place each record in its cell. After a competing event a record stays in Fine and Gray's risk sets,
--   with the weight G(t-) / G(T-); `carry` is its own part of that, 1 / G(T-).
-- One row: one record.
SELECT
    {{ cell_key("block", "ends.slot", shared_slots) }} AS cell,
{% if has_entry %}
    {{ cell_key("block", "starts.slot", shared_slots) }} AS entry_cell,
{% endif %}
{% for j in terms %}
    x_{{ j }},
{% endfor %}
{% if cluster %}
    cluster_key,
{% endif %}
{% if fine_gray %}
    design_rows.censoring_group,
    design_rows.time,
    spell,
    cause = 0 AS is_censored,
    CASE WHEN cause > 1 THEN 1 / uncensored ELSE 0 END AS carry,
{% endif %}
{% if ties in ("discrete", "exact") %}
    -- Tied events have their own likelihood; an event that is alone needs none.
    block,
    cause = {{ cause }} AND ends.tied > 1 AS is_tied,
    cause = {{ cause }} AND ends.tied = 1 AS is_event
{% else %}
    cause = {{ cause }} AS is_event
{% endif %}
FROM design_rows
JOIN model_times AS ends ON ends.stratum = design_rows.stratum AND ends.time = design_rows.time
{% if has_entry %}
JOIN model_times AS starts ON starts.stratum = design_rows.stratum AND starts.time = design_rows.entry
{% endif %}
{% if fine_gray %}
JOIN censoring_curves
    ON censoring_curves.censoring_group = design_rows.censoring_group AND censoring_curves.time = design_rows.time
{% endif %}
