{# Purpose: what the queries of the SDTM and SEND rules share. #}

{# The columns that place a finding at the record `r`. #}
{% macro at_record(variable) -%}
r._dataset AS dataset, {{ variable | literal }} AS variable, r._usubjid AS usubjid, r._record AS record
{%- endmacro %}

{# Whether the study follows this version of SDTMIG or a later one: by the standard that was given, else by define.xml. #}
{% macro follows(version) -%}
coalesce(
    (SELECT max(version) FROM reference_variables WHERE standard = 'SDTMIG'),
    (SELECT max(standard_version) FROM define_study WHERE standard = 'SDTMIG'),
    ''
) >= {{ version | literal }}
{%- endmacro %}

{# One row: a dataset whose records may be about a pool, an associated person or a device in place of a subject. #}
{% macro other_owners() -%}
(SELECT DISTINCT dataset FROM study_variables WHERE variable IN ('POOLID', 'APID', 'SPDEVID'))
{%- endmacro %}
