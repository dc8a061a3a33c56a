-- Purpose: describe one schema of a lent DuckDB connection.
{# Parameters: `database` and `schema`. #}
-- One row: one column of a table or view, in the table's order.
SELECT columns.database_name, columns.schema_name, columns.table_name, columns.column_name, columns.data_type,
    coalesce(columns.comment, '') AS label, coalesce(tables.comment, '') AS table_label
FROM duckdb_columns() AS columns
LEFT JOIN duckdb_tables() AS tables USING (table_oid)
WHERE lower(columns.database_name) = lower({{ database | literal }})
    AND lower(columns.schema_name) = lower({{ schema | literal }})
ORDER BY columns.table_name, columns.column_index
