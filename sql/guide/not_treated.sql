-- Purpose: subjects who were randomized but not treated.
{# Parameters: none. #}
-- One row: such a subject.
{% import "core/values.sql" as c %}
SELECT usubjid FROM guide_subjects WHERE randomized AND NOT treated ORDER BY {{ c.alphabetical("usubjid") }}
