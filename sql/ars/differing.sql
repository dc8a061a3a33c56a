-- Purpose: find whether a dataset's copy of an ADSL variable ever differs from ADSL's.
-- Parameters: data and adsl, the datasets; variable, its name.
-- One row: one record where they differ, and no more.
{% set own, theirs = "records." ~ (data.variable(variable) | name), "adsl." ~ (adsl.variable(variable) | name) %}
SELECT 1 AS found
FROM {{ data }} AS records
JOIN {{ adsl }} AS adsl ON records.{{ data.variable("USUBJID") | name }} = adsl.{{ adsl.variable("USUBJID") | name }}
WHERE {{ own }} IS DISTINCT FROM {{ theirs }}
LIMIT 1
