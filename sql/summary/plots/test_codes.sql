{# Parameters: scope; parameter, the variable that names a test. #}
{% from "core/records.sql" import from_all_records %}
-- Purpose: the tests that the dataset has, whatever the spec selects. One row: one test.
SELECT code FROM (
    SELECT {{ parameter.sql }} AS code
    {{ from_all_records(scope) | indent }}
) AS tested
WHERE code IS NOT NULL GROUP BY code ORDER BY encode(code)
