{% import "checks/joins.sql" as joins %}
{% import "checks/macros.sql" as m %}
{# Parameters: source; checks; in_bits, for the method that only DuckDB has. #}
-- Purpose: find out cheaply which keys of {{ source.domain.name | comment }} may be repeated. It may suspect too many, never too few.
{% if in_bits %}
--   A group for each record would be slow. So up to 64 neighbouring values of the fastest-changing key share a group,
--   each with a bit of its own, and a group has a repeat only if it has more records than bits.
{% endif %}
-- One row: the whole domain, with a count for each rule.
SELECT
{% for check in checks %}
{% set group = check.group %}
    /* {{ check.rule.id }} */ (SELECT count(*) FROM (
{% if in_bits %}
{% set fastest, kind = group.fastest_key %}
        SELECT 1 FROM (
            SELECT hash(0{% for key in group.inner_keys if key[0] != fastest %}, {{ m.key(*key) if key[1] == "number" else key[0] }}{% endfor %}) AS others,
                coalesce({{ "TRY_CAST(abs(%s) / 1e8 AS UBIGINT)" % m.key(fastest, kind) if kind == "number" else "codes.code" if kind == "text" else "NULL" }}, 0) AS code
            FROM {{ joins.records(group.source) }}
{% if kind == "text" %}
            LEFT JOIN (
                SELECT value, CAST(row_number() OVER (ORDER BY length(value), value) AS UBIGINT) AS code
                FROM (SELECT DISTINCT value FROM study_values WHERE 'r."' || variable || '"' = {{ fastest | literal }})
            ) AS codes ON codes.value = {{ fastest }}
{% endif %}
            WHERE {{ group.where or "TRUE" }}
        )
        GROUP BY others, code >> 6
        HAVING count(*) > bit_count(bit_or(CAST(1 AS UBIGINT) << (code & 63)))
{% else %}
        {{ joins.keyed(group) }} HAVING count(*) > 1
{% endif %}
    ) AS repeated) AS rule{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
