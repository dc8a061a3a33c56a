{# Purpose: the expressions that CDISC's operators are made of. Their arguments are SQL, and know their `kind`.
   A condition that is NULL is not met. #}
{% import "checks/macros.sql" as m %}

{% macro connected(conditions, word) %}({{ conditions | join(" " ~ word ~ " ") }}){% endmacro %}

{% macro opposite(condition) %}(NOT coalesce({{ condition }}, FALSE)){% endmacro %}

{% macro is_missing(value) %}({{ value }} IS NULL){% endmacro %}

{% macro is_present(value) %}({{ value }} IS NOT NULL){% endmacro %}

{% macro compare(one, sign, other) %}({{ one }} {{ sign }} {{ other }}){% endmacro %}

{% macro differ(one, other) %}{{ m.differ(one, other) }}{% endmacro %}

{% macro is_in(value, listed) %}({{ value }} IN ({{ listed | join(", ") }})){% endmacro %}

{% macro first_present(values) %}coalesce({{ values | join(", ") }}, NULL){% endmacro %}

{% macro or_zero(value) %}coalesce({{ value }}, 0){% endmacro %}

{% macro choice(key, names, values) %}
CASE {{ key }}{% for name in names %} WHEN {{ name }} THEN {{ values[loop.index0] }}{% endfor %} END
{% endmacro %}

{% macro first_met(conditions, values) %}
CASE{% for condition in conditions %} WHEN {{ condition }} THEN {{ values[loop.index0] }}{% endfor %} END
{% endmacro %}

{# Kinds of value #}

{% macro text(value) %}{{ m.text(value, value.kind) }}{% endmacro %}

{# A date counts from 1960, as it does in a transport file. #}
{% macro number(value) %}
{% if value.kind in ("date", "datetime") %}
(date_diff('second', CAST('1960-01-01' AS TIMESTAMP), CAST({{ value }} AS TIMESTAMP)){{ " / 86400" if value.kind == "date" }})
{% elif value.kind == "time" %}
iso_to_sas_time({{ m.text(value, "time") }})
{% else %}
{{ m.number(value, value.kind) }}
{% endif %}
{% endmacro %}

{% macro untyped(value) %}
CASE WHEN regexp_matches({{ value }}, '^ *[-+]?[0-9]{1,15}([.][0-9]{0,15})?$') THEN {{ m.text("CAST(%s AS DOUBLE)" % value) }} ELSE trim({{ value }}) END
{% endmacro %}

{% macro rounded(value) %}floor({{ value }} + 0.5){% endmacro %}

{% macro divided(value, divisor) %}({{ value }} / {{ divisor }}){% endmacro %}

{# Text #}

{% macro lower(value) %}lower({{ value }}){% endmacro %}

{% macro upper(value) %}upper({{ value }}){% endmacro %}

{% macro length(value) %}coalesce(length({{ value }}), 0){% endmacro %}

{% macro prefix(value, characters) %}substring({{ value }}, 1, {{ characters }}){% endmacro %}

{% macro suffix(value, characters) %}substring({{ value }}, greatest(length({{ value }}) - {{ characters }}, 0) + 1){% endmacro %}

{% macro contains(value, part) %}(strpos({{ value }}, {{ part }}) > 0){% endmacro %}

{% macro matches(value, pattern) %}regexp_matches({{ value }}, {{ pattern | literal }}){% endmacro %}

{% macro extracted(value, pattern, group) %}nullif(regexp_extract({{ value }}, {{ pattern | literal }}, {{ group }}), ''){% endmacro %}

{% macro halves_differ(value, separator) %}
(strpos({{ value }}, {{ separator }}) > 0 AND (length({{ value }}) <> 2 * length(split_part({{ value }}, {{ separator }}, 1)) + length({{ separator }})
    OR length(split_part({{ value }}, {{ separator }}, 1)) <> length(split_part({{ value }}, {{ separator }}, 2))))
{% endmacro %}

{# Every word starts with a capital, but for short joining words after the first. #}
{% macro lacks_title_case(value) %}
{% set word = "[^ a-z][^ ]*" %}
(NOT regexp_matches({{ value }}, '^ *{{ word }}( +({{ word }}|a|an|and|as|at|but|by|en|for|if|in|of|on|or|per|the|to|v|via|vs[.]?|with))*$'))
{% endmacro %}

{# Only the last part of a duration may have a fraction. #}
{% macro is_duration(value, may_be_negative) %}
{% set amount = "[0-9]+([.,][0-9]*)?" %}
(regexp_matches({{ value }}, '^{{ "-?" if may_be_negative }}P({{ amount }}W|({{ amount }}Y)?({{ amount }}M)?({{ amount }}D)?(T({{ amount }}H)?({{ amount }}M)?({{ amount }}S)?)?)$')
    AND NOT regexp_matches({{ value }}, '[PT]$|[.,][0-9]*[A-Z].'))
{% endmacro %}

{# Dates, each as the moment, unit, zone and seconds that the subquery `dates` gives it.
   Equal dates go equally far. Others are compared as far as both go. If the first goes further, the other is taken to be at its start. #}
{% macro compare_dates(one, sign, other, common_only) %}
{% set moment, unit, zone, seconds = one %}
{% set other_moment, other_unit, other_zone, other_seconds = other %}
{% set common = "greatest(%s, %s)" % (unit, other_unit) %}
CASE WHEN {{ zone }} <> {{ other_zone }} THEN {{ seconds }} {{ sign }} {{ other_seconds }}
{% if not common_only and sign in ("=", "<>") %}
    WHEN {{ unit }} <> {{ other_unit }} THEN {{ "TRUE" if sign == "<>" else "FALSE" }}
{% elif not common_only %}
    WHEN {{ unit }} < {{ other_unit }} THEN {{ moment }} {{ sign }} {{ other_moment }}
{% endif %}
    ELSE {{ moment }} // {{ common }} {{ sign }} {{ other_moment }} // {{ common }} END
{% endmacro %}

{# Whether a date is more precise than a partial one, and falls within it. #}
{% macro is_within_date(date, partial) %}
(length({{ date }}) > length({{ partial }}) AND substring({{ date }}, 1, length({{ partial }})) = {{ partial }} AND regexp_matches({{ partial }}, '^[0-9]{4}(-|$)'))
{% endmacro %}

{% macro date_part(moment, unit, size) %}({{ moment }} // {{ unit }} % {{ size }}){% endmacro %}

{% macro study_day(day, first_day) %}({{ day }} - {{ first_day }} + CASE WHEN {{ day }} >= {{ first_day }} THEN 1 ELSE 0 END){% endmacro %}

{# Records in order #}

{% macro sort_key(value, descending, missing_first) %}
{{ "encode(%s)" % value if value.kind == "text" else value }}{{ " DESC" if descending }} NULLS {{ "FIRST" if missing_first else "LAST" }}
{% endmacro %}

{% macro window(function, arguments, groups, order) %}
{{ function }}({{ arguments | join(", ") }}) OVER ({{ "PARTITION BY " if groups }}{{ groups | join(", ") }} ORDER BY {{ order | join(", ") }})
{% endmacro %}

{% macro aggregate(function, value) %}{{ function }}({{ value }}){% endmacro %}

{% macro count_distinct(value) %}count(DISTINCT {{ m.key(value, value.kind) }}){% endmacro %}

{# What a finding shows #}

{% macro shown(names, values) %}
{% for name in names %}{{ ((", " if not loop.first else "") ~ name ~ "=") | literal }} || coalesce({{ values[loop.index0] }}, ''){{ " || " if not loop.last }}{% endfor %}
{% endmacro %}
