{# Parameters: beta; terms. #}
{% from "survival/macros.sql" import linear %}
-- Purpose: the range of the linear predictor x beta over the records and 0, in which large terms may cancel.
-- One row: the only one.
SELECT greatest(max(predictor), 0) - least(min(predictor), 0) AS width
FROM (SELECT {{ linear(beta, "x", terms) }} AS predictor FROM model_rows) AS predictors
