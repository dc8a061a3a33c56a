{# Parameters: design. #}
{% set keys = (["USUBJID"] + design.record_keys) | join(", ") %}
-- Purpose: the greatest multiples of the upper limit, at any time. One row: one subject{{ " in one group" if design.group_keys }}.
SELECT {{ keys }}, max(enzyme) AS x, max(bilirubin) AS y
FROM plotted_records
GROUP BY {{ keys }}
