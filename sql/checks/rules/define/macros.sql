{# Purpose: what the rules on a define.xml's items share. #}

{# Every variable, and every value-level item under one, with `item` naming the latter. #}
{% macro items() -%}
{% set shared = "label, data_type, type, length, codelist_oid, method_oid, origin, origin_source, origin_text, pages, line" %}
(
    SELECT dataset, variable, CAST(NULL AS TEXT) AS item, value_list_oid IS NOT NULL AS has_values, has_no_data, {{ shared }}
    FROM define_variables WHERE variable IS NOT NULL
    UNION
    SELECT dataset, variable, item_oid, FALSE, has_no_data, {{ shared }}
    FROM define_values WHERE variable IS NOT NULL AND name IS NOT NULL
) AS items
CROSS JOIN (SELECT define_version, standard FROM define_study) AS study
{%- endmacro %}

{# The terms of each codelist that names one of CDISC's, as `own`, with that list's `extensible` and any matching `published` term. #}
{% macro terms_and_published() -%}
define_terms AS own
JOIN define_codelists AS lists ON lists.oid = own.codelist_oid
JOIN (SELECT DISTINCT codelist_code, codelist, extensible FROM reference_terms) AS cdisc ON cdisc.codelist_code = lists.codelist_code
LEFT JOIN reference_terms AS published ON published.codelist_code = lists.codelist_code AND published.term = own.term
{%- endmacro %}
