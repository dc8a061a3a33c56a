{# Purpose: what CDISC's rules look up beyond the record itself.
   One row: unless a macro says otherwise, one combination of key1, key2..., with its `value`. Missing matches missing.
   A list has a row for each of its values. `source` is the records that a subquery reads, as r. #}
{% import "checks/joins.sql" as joins %}
{% import "checks/macros.sql" as m %}

{% macro join(query, alias, keys) %}
LEFT JOIN (
{{ query }}
) AS {{ alias }} ON {% for key in keys %}{{ " AND " if not loop.first }}{{ alias }}.key{{ loop.index }} = {{ m.key(key, key.kind) }}{% else %}TRUE{% endfor %}
{% endmacro %}

{% macro keyed(keys) %}{% for key in keys %}{{ m.key(key, key.kind) }} AS key{{ loop.index }}, {% endfor %}{% endmacro %}

{% macro key_names(keys, table="", before=0) %}
{%- for _ in keys %}{{ table ~ "." if table }}key{{ loop.index }}{{ " AS key%d" % (before + loop.index) if before }}, {% endfor -%}
{% endmacro %}

{% macro by_position(number) %}{{ " GROUP BY " ~ range(1, number + 1) | join(", ") if number }}{% endmacro %}

{% macro summary(source, value, groups, where) %}
SELECT {{ keyed(groups) }}{{ value }} AS value FROM {{ joins.records(source) }}
{{ "WHERE %s" % where if where }}{{ by_position(groups | length) }}
{% endmacro %}

{% macro repeated(source, groups, allowed) %}
{{ summary(source, "count(*)", groups, none) }} HAVING count(*) > {{ allowed }}
{% endmacro %}

{% macro first_text(source, value, groups, where, descending) %}
SELECT {{ key_names(groups) }}value FROM (
    SELECT {{ keyed(groups) }}{{ value }} AS value,
        row_number() OVER ({% for key in groups %}{{ "PARTITION BY " if loop.first else ", " }}{{ m.key(key, key.kind) }}{% endfor %} ORDER BY encode({{ value }}){{ " DESC" if descending }}) AS place
    FROM {{ joins.records(source) }}
    WHERE {{ where }}
) AS ranked WHERE place = 1
{% endmacro %}

{# A window function's value for each record. #}
{% macro windowed(source, value, keys) %}
SELECT {{ key_names(keys) }}min(value) AS value
FROM (SELECT {{ keyed(keys) }}{{ value }} AS value FROM {{ joins.records(source) }}) AS ordered{{ by_position(keys | length) }}
{% endmacro %}

{# The pairs in which either value also goes with another. A missing value may go with many. #}
{% macro not_one_to_one(source, one, other) %}
SELECT key1, key2, 1 AS value FROM (
    SELECT pairs.*, count(*) OVER (PARTITION BY key1) AS partners1, count(*) OVER (PARTITION BY key2) AS partners2
    FROM (
        SELECT {{ keyed([one, other]) }}count({{ one }}) AS present1, count({{ other }}) AS present2
        FROM {{ joins.records(source) }}
        GROUP BY 1, 2
    ) AS pairs
) AS counted WHERE (present1 > 0 AND partners1 > 1) OR (present2 > 0 AND partners2 > 1)
{% endmacro %}

{% macro stored_dates() %}SELECT * FROM cdisc_dates{% endmacro %}

{# Lists #}

{% macro distinct(source, value, groups, where) %}
SELECT DISTINCT {{ keyed(groups) }}{{ value }} AS value FROM {{ joins.records(source) }}
WHERE {{ value }} IS NOT NULL{{ " AND %s" % where if where }}
{% endmacro %}

{# Each row has the keys, ready to be matched, and then the value. #}
{% macro given(rows, keys) %}
{% if rows %}
SELECT * FROM (VALUES {% for row in rows %}({{ row | join(", ") }}){{ ", " if not loop.last }}{% endfor %}) AS given ({{ key_names(range(keys)) }}value)
{% else %}
SELECT {% for number in range(keys) %}'' AS key{{ number + 1 }}, {% endfor %}'' AS value WHERE FALSE
{% endif %}
{% endmacro %}

{% macro parts(source, value, delimiter, most) %}
SELECT DISTINCT key1, trim(split_part(key1, {{ delimiter }}, place)) AS value
FROM (SELECT DISTINCT {{ value }} AS key1 FROM {{ joins.records(source) }}) AS texts
JOIN (VALUES {% for place in range(1, most + 1) %}({{ place }}){{ ", " if not loop.last }}{% endfor %}) AS places (place)
    ON (place - 1) * length({{ delimiter }}) <= length(key1) - length(replace(key1, {{ delimiter }}, ''))
{% endmacro %}

{% macro together(queries) %}
{% for query in queries %}
{{ "UNION ALL " if not loop.first }}SELECT * FROM ({{ query }}) AS part{{ loop.index }}
{% endfor %}
{% endmacro %}

{% macro converted(list, value) %}
SELECT DISTINCT {{ key_names(list.keys) }}{{ value }} AS value FROM ({{ list.query }}) AS listed
{% endmacro %}

{% macro membership(list) %}
SELECT DISTINCT {{ key_names(list.keys) }}{{ m.key("value", list.kind) }} AS key{{ list.keys | length + 1 }}, 1 AS value FROM ({{ list.query }}) AS listed
{% endmacro %}

{% macro size(list) %}
SELECT {{ key_names(list.keys) }}count(*) AS value FROM ({{ list.query }}) AS listed{{ by_position(list.keys | length) }}
{% endmacro %}

{# A key that two lists share pairs their groups. Otherwise every group of one meets every group of the other. #}
{% macro same_keys(one, other) %}
{%- for key in one.keys if key in other.keys %} AND one.key{{ one.keys.index(key) + 1 }} = other.key{{ other.keys.index(key) + 1 }}{% endfor -%}
{% endmacro %}

{% macro shared(one, other) %}
SELECT {{ key_names(one.keys, "one") }}{{ key_names(other.keys, "other", one.keys | length) }}count(*) AS value
FROM ({{ one.query }}) AS one
JOIN ({{ other.query }}) AS other ON one.value = other.value{{ same_keys(one, other) }}
{{ by_position(one.keys | length + other.keys | length) }}
{% endmacro %}

{% macro without(one, other) %}
SELECT one.* FROM ({{ one.query }}) AS one
LEFT JOIN ({{ other.query }}) AS other ON one.value = other.value{{ same_keys(one, other) }}
WHERE other.value IS NULL
{% endmacro %}

{% macro listing(list, most) %}
SELECT {{ key_names(list.keys) }}'[' || substring(value, 1, {{ most }}) || CASE WHEN length(value) > {{ most }} THEN '...]' ELSE ']' END AS value
FROM (
    SELECT {{ key_names(list.keys) }}string_agg({{ m.text("value", list.kind) }}, ', ' ORDER BY {{ "encode(value)" if list.kind == "text" else "value" }}) AS value
    FROM ({{ list.query }}) AS listed{{ by_position(list.keys | length) }}
) AS joined
{% endmacro %}

{# The study's profile, terminology and dictionaries #}

{% macro filled_records() %}
SELECT v.dataset AS key1, v.variable AS key2, v.populated AS value, v.longest, d.records
FROM study_variables AS v JOIN study_datasets AS d ON d.dataset = v.dataset
{% endmacro %}

{% macro dataset_records() %}
SELECT dataset AS key1, records AS value FROM study_datasets
{% endmacro %}

{% macro domain_values() %}
SELECT dataset AS key1, min(value) AS value FROM study_values WHERE variable = 'DOMAIN' GROUP BY dataset
{% endmacro %}

{% macro value_counts(queries) %}
SELECT key1, sum(value) AS value FROM ({{ together(queries) }}) AS counted GROUP BY key1
{% endmacro %}

{% macro dictionary(name, level, columns, ignores_case) %}
SELECT DISTINCT {% for column in columns %}{{ "lower(%s)" % column if ignores_case else column }} AS key{{ loop.index }}, {% endfor %}1 AS value
FROM dictionary_terms WHERE dictionary = {{ name | literal }}{{ " AND level = " ~ level | literal if level }}
{% endmacro %}

{% macro release_terms(package, column) %}
SELECT DISTINCT release AS key1, {{ column }} AS value FROM terminology_terms WHERE package = {{ package | literal }}
{% endmacro %}

{# Records that other records point at #}

{# A domain's records, once for each IDVAR in `pointers`, with that variable's value. `columns` are carried along. #}
{% macro pointed_at(source, name, pointers, idvarval, columns) %}
SELECT {{ name | literal }} AS _rdomain, r._dataset, r._record, r._usubjid, pointer._idvar, coalesce({{ idvarval }}, '') AS _idvarval
    {%- for column, value in columns.items() %}, {{ value }} AS {{ column | name }}{% endfor %}

FROM {{ joins.records(source) }}
CROSS JOIN (SELECT DISTINCT coalesce("IDVAR", '') AS _idvar FROM {{ pointers.rows(["IDVAR"]) }} AS pointers) AS pointer
{% endmacro %}

{% macro parents(records, keys, value) %}
SELECT _rdomain AS key1, _idvar AS key2, _idvarval AS key3, {% for key in keys %}coalesce({{ key | name }}, '') AS key{{ 3 + loop.index }}, {% endfor %}min({{ value | name }}) AS value
FROM ({{ together(records) }}) AS parents{{ by_position(3 + keys | length) }}
{% endmacro %}

{# Relations: one row is one thing that a rule tests, with _dataset, _record and _usubjid. #}

{% macro described(rows, types) %}
(SELECT _dataset, CAST(_record AS BIGINT) AS _record, {{ m.missing() }} AS _usubjid
    {%- for name, kind in types.items() %}, CAST({{ name | name }} AS {{ kind | sql_type }}) AS {{ name | name }}{% endfor %}

FROM (VALUES
{% for row in rows %}
    ({{ row | literals }}){{ "," if not loop.last }}
{% endfor %}
) AS described (_dataset, _record{% for name in types %}, {{ name | name }}{% endfor %}))
{% endmacro %}

{% macro matched(own, own_columns, other, other_columns, keys, keeps_unmatched) %}
(SELECT r._dataset, r._record, r._usubjid
    {%- for name in own_columns %}, r.{{ name | name }}{% endfor %}
    {%- for name in other_columns %}, other.{{ name | name }}{% endfor %}

FROM {{ joins.records(own) }}
{{ "LEFT " if keeps_unmatched }}JOIN (
    SELECT {{ keyed(keys | map("last")) }}{% for name, value in other_columns.items() %}{{ value }} AS {{ name | name }}, {% endfor %}1 AS _matched
    FROM {{ joins.records(other) }}
) AS other ON {% for key, _ in keys %}{{ " AND " if not loop.first }}other.key{{ loop.index }} = {{ m.key(key, key.kind) }}{% endfor %})
{% endmacro %}

{# Each record with each record of another domain that RELREC relates it to: by name, or by a value that they share. #}
{% macro related(own, own_columns, others, other_columns, relrec, idvarval) %}
{% set pointers %}
(SELECT "RDOMAIN" AS rdomain, coalesce(_usubjid, '') AS usubjid, "RELID" AS relid, coalesce("IDVAR", '') AS idvar, {{ idvarval }} AS idvarval
    FROM {{ joins.records(relrec) }})
{% endset %}
{% set pairs %}
(SELECT DISTINCT one.*, other.rdomain AS other_rdomain, other.idvar AS other_idvar, other.idvarval AS other_idvarval
    FROM {{ pointers }} AS one
    JOIN {{ pointers }} AS other ON other.usubjid = one.usubjid AND other.relid = one.relid AND other.rdomain <> one.rdomain)
{% endset %}
(SELECT own._dataset, own._record, own._usubjid
    {%- for name in own_columns %}, own.{{ name | name }}{% endfor %}
    {%- for name in other_columns %}, other.{{ name | name }}{% endfor %}

FROM ({{ own }}) AS own
JOIN {{ pairs }} AS pair ON pair.rdomain = own._rdomain AND pair.idvar = own._idvar
    AND pair.usubjid IN ('', own._usubjid) AND coalesce(pair.idvarval, own._idvarval) = own._idvarval AND own._idvarval <> ''
JOIN ({{ together(others) }}) AS other ON other._rdomain = pair.other_rdomain AND other._idvar = pair.other_idvar
    AND coalesce(other._usubjid, '') = coalesce(own._usubjid, '') AND other._idvarval = coalesce(pair.other_idvarval, own._idvarval))
{% endmacro %}
