{# Parameters: values, pairs of a column and its value. #}
-- Purpose: find the stratum of a prediction.
-- One row: that stratum, if it exists.
SELECT DISTINCT stratum
FROM model_blocks
{% for column, value in values %}
{{ "WHERE" if loop.first else "    AND" }} {{ column.alias }} = {{ value | literal }}
{% endfor %}
