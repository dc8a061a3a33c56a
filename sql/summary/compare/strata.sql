{# Purpose: the clause that the counts of a stratified test share. #}

{# It gives the rows of a step of subjects their `stratum`, and leaves out those without one. #}
{% macro join_strata(design, request) -%}
{% set keys = (["USUBJID"] + design.columns.subgroup_keys + ([] if request.strata_of_subjects else design.by_keys)) | join(", ") %}
JOIN (SELECT {{ keys }}, stratum FROM subject_strata WHERE stratum <> '') AS strata USING ({{ keys }})
{%- endmacro %}
