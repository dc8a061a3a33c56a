-- Purpose: describe the tables and views of a PostgreSQL schema, from its catalogue.
{# Parameters: `schema`. #}
-- One row: one column, with its table. A domain stands for the type beneath it.
SELECT
    CAST(t.relname AS TEXT),
    obj_description(t.oid, 'pg_class'),
    CAST(c.attname AS TEXT),
    format_type(coalesce(nullif(y.typbasetype, 0), y.oid), NULL),
    col_description(t.oid, c.attnum),
    CASE WHEN y.typname IN ('varchar', 'bpchar') AND c.atttypmod > 4 THEN c.atttypmod - 4 END
FROM pg_class AS t
JOIN pg_namespace AS s ON s.oid = t.relnamespace
JOIN pg_attribute AS c ON c.attrelid = t.oid AND c.attnum > 0 AND NOT c.attisdropped
JOIN pg_type AS y ON y.oid = c.atttypid
WHERE s.nspname = {{ schema | literal }} AND t.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT t.relispartition
ORDER BY t.relname, c.attnum
