{# Parameters: scope; names, variables of the dataset, or of `adsl` if that is given. #}
{% from "core/records.sql" import dataset %}
{% from "core/values.sql" import relation %}
{% set source = relation(adsl) if adsl else dataset(scope) %}
-- Purpose: find variables that have no value at all, where "none selected" would only mean "not collected".
-- One row: one such variable.
{% for name in names %}
SELECT {{ name | literal }} AS name
FROM (SELECT count(*) AS found FROM (SELECT 1 AS one FROM {{ source }} WHERE {{ name | name }} IS NOT NULL LIMIT 1) AS filled) AS filled
CROSS JOIN (SELECT count(*) AS found FROM (SELECT 1 AS one FROM {{ source }} LIMIT 1) AS present) AS present
WHERE filled.found < present.found
{{ "UNION ALL" if not loop.last else "ORDER BY 1" }}
{% endfor %}
