{# Parameters: design; request; counts_absent, whether a subject without records is in a denominator. #}
-- Purpose: count the subjects who lack a stratum in any group. One row: the count.
SELECT count(DISTINCT USUBJID) AS subjects
{% if counts_absent and not request.strata_of_subjects %}
FROM population{{ " CROSS JOIN by_groups" if design.by }} LEFT JOIN subject_strata USING ({{ (["USUBJID"] + design.group_keys) | join(", ") }})
WHERE coalesce(stratum, '') = ''
{% else %}
FROM subject_strata WHERE stratum = ''{{ " AND USUBJID IN (SELECT USUBJID FROM selected_records)" if request.strata_of_subjects and not counts_absent }}
{% endif %}
