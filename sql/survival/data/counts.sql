{# Parameters: continuous. #}
-- Purpose: count the outcomes, and find the centre and range of each continuous covariate.
-- One row: one cause.
SELECT
    cause,
{% for column in continuous %}
    min({{ column.alias }}) AS least_{{ column.alias }},
    max({{ column.alias }}) AS greatest_{{ column.alias }},
    sum({{ column.alias }}) AS sum_{{ column.alias }},
{% endfor %}
    max(time) AS latest,
    count(*) AS records
FROM complete_records
GROUP BY cause
