-- Purpose: read a Parquet file or a lent connection's table where it lies, with the values that every reader gives.
-- One row: one of its records.
-- Parameters: `path` of the file, with `padded`, its text columns that need cleaning;
--     or `stored`, the parts of the table's name, with `zoned`, its columns that have a time zone.
--     `table` names the view, `variables` are its columns, and `records` adds each record's position.
CREATE OR REPLACE VIEW {{ table }} AS
SELECT
{% for variable in variables %}
{% set value = "CAST(stored." ~ variable | name ~ " AS " ~ variable.kind | sql_type ~ ")" %}
{% if variable.companion_of %}
    CAST(NULL AS TEXT)
{%- elif variable.kind == "text" and (stored or variable.name in padded) %}
    {% set text = value ~ (' COLLATE "binary"' if stored else "") %}
    CASE WHEN suffix({{ text }}, ' ') OR suffix({{ text }}, chr(0)) THEN nullif(rtrim({{ text }}, ' ' || chr(0)), '')
        WHEN {{ text }} <> '' THEN {{ text }} END
{%- elif variable.kind == "number" %}
    {# Parquet's statistics leave NaN out, so DuckDB drops isnan as never true, unless can_have_nan is set.
        A lent view may read Parquet without that. #}
    {% set is_number = "isfinite(" ~ value ~ ") OR isinf(" ~ value ~ ")" if stored else "NOT isnan(" ~ value ~ ")" %}
    CASE WHEN {{ is_number }} THEN {{ value }} END
{%- elif variable.name in zoned %}
    make_timestamp(epoch_us(stored.{{ variable | name }}))
{%- else %}
    {{ value }}
{%- endif %} AS {{ variable | name }}{{ "," if records or not loop.last }}
{% endfor %}
{% if records %}
    {{ "CAST(NULL AS BIGINT)" if stored else "stored.file_row_number + 1" }} AS _record
{% endif %}
{% if stored %}
FROM {{ stored | map("name") | join(".") }} AS stored
{% else %}
FROM read_parquet({{ path | literal }}, hive_partitioning = false, can_have_nan = true) AS stored
{% endif %}
