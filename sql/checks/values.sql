{% import "checks/macros.sql" as m %}
{% set listed = dataset.listed %}
{# Parameters: dataset, variables (those of its variables that this step takes), counts_records. #}
-- Purpose: the distinct values of {{ dataset.name | comment }}, in one scan. Rules about a single value then read these, not the records.
-- One row: one value of one variable. A number without a codelist is only counted, under the value ''.
--   The variable '*' counts the records.
SELECT {{ dataset.name | literal }} AS dataset,
    CASE{% for name in variables %} WHEN v{{ loop.index }} IS NOT NULL THEN {{ name | literal }}{% endfor %}{{ " WHEN v0 IS NOT NULL THEN '*'" if counts_records }} END AS variable,
    coalesce({% for name in variables %}{{ m.text("v" ~ loop.index, dataset.kind(name)) if name in listed else "v" ~ loop.index }}, {% endfor %}'') AS value,
    count(*) AS records
FROM (
    SELECT CASE WHEN _dataset IS NOT NULL THEN '' END AS v0
{% for name in variables %}
        , {% if name in listed %}{{ name | name }}{% else %}CASE WHEN {{ name | name }} IS NOT NULL THEN '' END{% endif %} AS v{{ loop.index }}
{% endfor %}
    FROM {{ dataset.rows(variables) }} AS r
) AS cells
GROUP BY GROUPING SETS ({{ "(v0), " if counts_records }}{% for _ in variables %}(v{{ loop.index }}){{ ", " if not loop.last }}{% endfor %})
