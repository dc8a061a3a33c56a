{# Parameters: terms. #}
-- Purpose: the sum of each term over the events, which no coefficient changes.
-- One row: the only one.
SELECT {% for j in terms %}coalesce(sum(x_{{ j }}), 0) AS total_{{ j }}{{ ", " if not loop.last }}{% endfor %}

FROM model_rows
WHERE is_event
