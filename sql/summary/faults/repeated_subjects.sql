{# Parameters: design; records. #}
{% set keys = design.subject_keys(records) %}
-- Purpose: a subject with more than one record in a group. One row: the first such, with how many there are.
SELECT {{ keys | join(", ") }}, records, count(*) OVER () AS cases
FROM (SELECT {{ keys | join(", ") }}, count(*) AS records FROM {{ records.step }} GROUP BY {{ keys | join(", ") }} HAVING count(*) > 1) AS repeated
ORDER BY {% for key in keys if key not in records.repeats %}encode({{ key }}){{ ", " if not loop.last }}{% endfor %}

LIMIT 1
