{# Parameters: none. It reads shift_places, which has the places of each contrast's limits, or 0. #}
{% macro at(place) -%}
min(difference) FILTER (WHERE reached >= {{ place }})
{%- endmacro %}
-- Purpose: the Hodges-Lehmann estimate, which is the median of all differences between a value of the arm and one of the
-- control, and its limits, which are the differences at given places. One row: one contrast.
SELECT contrast, ({{ at("(pairs + 1) // 2") }} + {{ at("pairs // 2 + 1") }}) / 2 AS estimate,
    {{ at("nullif(lower_place, 0)") }} AS lower_limit,
    {{ at("nullif(upper_place, 0)") }} AS upper_limit
FROM (
    SELECT contrast, difference,
        sum(frequency) OVER (PARTITION BY contrast ORDER BY difference RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS reached
    FROM (
        SELECT contrast, arm.value - control.value AS difference, arm.frequency * control.frequency AS frequency
        FROM shift_places
        JOIN cell_values AS arm ON arm.block = shift_places.block AND arm.cell = arm_cell
        JOIN cell_values AS control ON control.block = shift_places.block AND control.cell = control_cell
    ) AS differences
) AS ordered JOIN shift_places USING (contrast)
GROUP BY contrast
