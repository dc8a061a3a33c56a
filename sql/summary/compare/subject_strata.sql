{# Parameters: design. #}
{% set keys = (["USUBJID"] + design.group_keys) | join(", ") %}
-- Purpose: the stratum that a subject's records have, or ''. One row: one subject with records in one group.
SELECT {{ keys }}, arm, max(stratum) AS stratum, count(DISTINCT nullif(stratum, '')) AS strata
FROM record_strata GROUP BY {{ keys }}, arm
