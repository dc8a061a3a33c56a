{# Parameters: timed, the positions of the time terms. #}
-- Purpose: the range of each time term, or NULL if its function is missing at an event.
-- One row: the only one.
SELECT
{% for j in timed %}
    CASE WHEN count(shift_{{ j }}) = count(*) THEN max(shift_{{ j }}) - min(shift_{{ j }}) END AS range_{{ j }}{{ "," if not loop.last }}
{% endfor %}
FROM model_cells
