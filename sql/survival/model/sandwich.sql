{# Parameters: terms; cluster; pairs, the entries (j, k) of the matrix that are wanted. #}
-- Purpose: the middle of the sandwich variance: the products of the score residuals, summed first within any cluster.
-- One row: the only one.
SELECT
{% for j, k in pairs %}
    sum(residual_{{ j }} * residual_{{ k }}) AS product_{{ j }}_{{ k }},
{% endfor %}
    count(*) AS units
{% if cluster %}
FROM (
    SELECT {% for j in terms %}sum(residual_{{ j }}) AS residual_{{ j }}, {% endfor %}cluster_key
    FROM score_residuals
    GROUP BY cluster_key
) AS clusters
{% else %}
FROM score_residuals
{% endif %}
