{# Parameters: terms; pairs, the entries (j, k) of the matrix that are wanted. #}
-- Purpose: the covariates' sums of squares and products within strata, which are singular if they are collinear.
-- One row: the only one.
WITH centred AS (
    SELECT
{% for j in terms %}
        x_{{ j }} - avg(x_{{ j }}) OVER (PARTITION BY stratum) AS x_{{ j }},
{% endfor %}
        stratum
    FROM design_rows
)
SELECT
{% for j, k in pairs %}
    sum(x_{{ j }} * x_{{ k }}) AS spread_{{ j }}_{{ k }},
{% endfor %}
    count(*) AS records
FROM centred
