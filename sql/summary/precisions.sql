{# Parameters: design. #}
{% from "summary/values.sql" import leading %}
{% set keys = design.parameter_keys %}
-- Purpose: the decimals that the data have. Values with over six were computed, and are taken to have four digits.
-- One row: one variable{{ " of one parameter" if keys }}.
SELECT {{ leading(keys) }}measured,
    CASE WHEN max(places) <= 6 THEN max(places) ELSE CAST(greatest(3 - floor(log10(max(size))), 0) AS INT) END AS data_decimals
FROM (
    SELECT {{ leading(keys) }}measured, size, CASE
    {% for places in range(7) %}
        WHEN abs(size * {{ 10 ** places }} - floor(size * {{ 10 ** places }} + 0.5)) <= (1e-11 + 1e-14 * size) * {{ 10 ** places }} THEN {{ places }}
    {% endfor %}
        ELSE 7 END AS places
    FROM measurements WHERE size IS NOT NULL
) AS examined
GROUP BY {{ leading(keys) }}measured
