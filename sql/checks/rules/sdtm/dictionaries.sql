{# Purpose: the queries of the rules in dictionaries.yaml. #}

{# One row: one distinct value of a MedDRA variable, with the entries that match it in any case. #}
{% macro matched(suffix, level, part) %}
FROM study_values AS x
LEFT JOIN dictionary_terms AS d ON d.dictionary = 'meddra' AND d.level = {{ level | literal }} AND upper(d.{{ part }}) = upper(x.value)
WHERE x.variable IN ({% for domain in ("AE", "CE", "MH") %}{{ (domain ~ suffix) | literal }}{{ ", " if not loop.last }}{% endfor %})
GROUP BY x.dataset, x.variable, x.value
{% endmacro %}

{% macro not_in_meddra(suffix, level, part) %}
SELECT x.dataset, x.variable, x.value
{{ matched(suffix, level, part) }}
HAVING count(d.code) = 0
{% endmacro %}

{% macro wrong_case(suffix, level) %}
SELECT x.dataset, x.variable, x.value, 'it has ' || min(d.term) AS detail
{{ matched(suffix, level, "term") }}
HAVING count(d.code) > 0 AND count(*) FILTER (WHERE d.term = x.value) = 0
{% endmacro %}

{# One row: one TS record of the parameter whose `fault` is its term, its code, or that the two are no pair. #}
{% macro parameter(ts, code, dictionary, fault) %}
SELECT r._dataset AS dataset, '{{ "TSVAL" if fault == "term" else "TSVALCD" }}' AS variable, r._record AS record,
    r.{{ "TSVAL" if fault == "term" else "TSVALCD" }} AS value
FROM {{ ts }} AS r
LEFT JOIN dictionary_terms AS by_term ON by_term.dictionary = {{ dictionary | literal }} AND upper(by_term.term) = upper(r.TSVAL)
LEFT JOIN dictionary_terms AS by_code ON by_code.dictionary = {{ dictionary | literal }} AND by_code.code = r.TSVALCD
WHERE r.TSPARMCD = {{ code | literal }} AND r.TSVAL IS NOT NULL
GROUP BY r._dataset, r._record, r.TSVAL, r.TSVALCD
{% if fault == "pair" %}
HAVING count(by_term.code) > 0 AND count(by_code.code) > 0 AND count(*) FILTER (WHERE by_term.code = by_code.code) = 0
{% else %}
HAVING count(by_{{ fault }}.code) = 0
{% endif %}
{% endmacro %}

{# One row: one value of a lowest-level term or its code that MedDRA keeps only for old data. #}
{% macro not_current() %}
{% for suffix, part in (("LLT", "term"), ("LLTCD", "code")) %}
{{ "UNION ALL" if not loop.first }}
SELECT x.dataset, x.variable, x.value
{{ matched(suffix, "LLT", part) }}
HAVING count(d.code) > 0 AND count(*) FILTER (WHERE d.is_current) = 0
{% endfor %}
{% endmacro %}

{# One row: one record and level whose term and code are both in MedDRA, but as different entries. #}
{% macro code_mismatch(this) %}
{% import "checks/macros.sql" as m %}
{% for term, code, level in (("LLT", "LLTCD", "LLT"), ("DECOD", "PTCD", "PT"), ("HLT", "HLTCD", "HLT"), ("HLGT", "HLGTCD", "HLGT"), ("BODSYS", "BDSYCD", "SOC"), ("SOC", "SOCCD", "SOC"))
    if this.prefix ~ term in this and this.prefix ~ code in this %}
{{ "UNION ALL" if not loop.first }}
SELECT r._dataset AS dataset, '{{ this.prefix ~ code }}' AS variable, r._usubjid AS usubjid, r._record AS record, by_code.code AS value,
    'that is ' || by_code.term || ', not ' || r.{{ this.prefix ~ term }} AS detail
FROM {{ this }} AS r
JOIN {{ entries(level) }} AS by_code ON by_code.code = {{ m.text("r." ~ this.prefix ~ code) }}
JOIN {{ entries(level) }} AS by_term ON upper(by_term.term) = upper(r.{{ this.prefix ~ term }})
WHERE upper(by_term.term) <> upper(by_code.term)
{% endfor %}
{% endmacro %}

{# One row: one record and pair of variables whose terms are both in MedDRA, but not one under the other.
   `pairs` holds the two suffixes, their levels, and the kind of link. A term with no such links is not judged. #}
{% macro not_under(this, pairs) %}
{% for lower, upper, lower_level, upper_level, link in pairs if this.prefix ~ lower in this and this.prefix ~ upper in this %}
{{ "UNION ALL" if not loop.first }}
SELECT r._dataset AS dataset, '{{ this.prefix ~ upper }}' AS variable, r._usubjid AS usubjid, r._record AS record,
    r.{{ this.prefix ~ upper }} AS value, min(child.term) || ' is under ' || min(actual.term) AS detail
FROM {{ this }} AS r
JOIN {{ entries(lower_level) }} AS child ON upper(child.term) = upper(r.{{ this.prefix ~ lower }})
JOIN {{ entries(upper_level) }} AS stated ON upper(stated.term) = upper(r.{{ this.prefix ~ upper }})
JOIN {{ entries(link) }} AS link ON link.code = child.code
JOIN {{ entries(upper_level) }} AS actual ON actual.code = link.parent
GROUP BY r._dataset, r._usubjid, r._record, r.{{ this.prefix ~ upper }}
HAVING count(*) FILTER (WHERE actual.code = stated.code) = 0
{% endfor %}
{% endmacro %}

{% macro entries(level) -%}
(SELECT code, term, parent FROM dictionary_terms WHERE dictionary = 'meddra' AND level = {{ level | literal }})
{%- endmacro %}
