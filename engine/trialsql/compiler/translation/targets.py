"""The dialects, each with the forms in which it differs from the rest."""

from dataclasses import replace

from trialsql.compiler.translation.forms import Target

_NUMBER = r"^ *[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,2})? *$"
_GUARDED_DOUBLE = f"CASE WHEN regexp_matches($x, '{_NUMBER}') THEN CAST($x AS DOUBLE) END"

_NATIVE_ON_SPARK = ("concat", "frames", "functions", "greatest", "intervals", "lists", "make_timestamp")

# Only its sources are rewritten.
DUCKDB = Target(
    "duckdb",
    "DuckDB",
    "re2",
    executed=True,
    native=("functions", "materialized"),
    forms={
        "clean_text": "nullif(rtrim(decode(encode(CAST($x AS TEXT))), ' '), '')",
        # Over a Parquet file, DuckDB drops a test for NaN as never true: the file's statistics leave NaN out.
        "clean_number": "CASE WHEN isfinite(CAST($x AS DOUBLE)) OR isinf(CAST($x AS DOUBLE))"
        " THEN CAST($x AS DOUBLE) END",
    },
)

POSTGRES = Target(
    "postgres",
    "PostgreSQL",
    "postgres",
    executed=True,
    setting="SET jit = off",
    native=(*_NATIVE_ON_SPARK, "filter", "materialized", "window_filter"),
    forms={
        "clean_text": "nullif(rtrim(CAST($x AS TEXT) COLLATE \"C\", ' '), '')",
        "binary_collation": '$x COLLATE "C"',
        # "C" would change the case of ASCII letters only.
        "upper": """upper(replace($x, 'ß', 'ẞ') COLLATE "default") COLLATE "C" """,
        "lower": 'lower($x COLLATE "default") COLLATE "C"',
        # Underflow is an error here.
        "exp": "exp(CASE WHEN $x < -745 THEN CAST('-Infinity' AS DOUBLE) ELSE $x END)",
        "half_to_even": "$x",
        # A direct cast keeps 15 digits.
        "double_for_decimal": "CAST($x AS TEXT)",
        "remainder": "$x - $y * native_trunc($x / $y)",
        "quotient": "CAST(native_div($x, $y) AS BIGINT)",
        "sort_key": "native_convert_to($x, 'UTF8')",
        "add_days": "$x + CAST($y AS INT)",
        "days_between": "$y - $x",
        "try_double": _GUARDED_DOUBLE,
        "matches": "regexp_matches($x, $y)",
        "extract": "CASE WHEN $x IS NOT NULL THEN coalesce((native_regexp_match($x, $whole))[$place], '') END",
        "replace_first": "native_regexp_replace($x, $y, $z)",
        "replace_all": "native_regexp_replace($x, $y, $z, 'g')",
        "series_list": "ARRAY(SELECT native_generate_series($x, $y))",
        "split": "CASE WHEN $x = '' THEN [''] ELSE native_string_to_array($x, $y) END",
    },
)

_SPARK_FORMS = {
    "clean_text": "nullif(native_rtrim(native_collate(CAST($x AS TEXT), 'UTF8_BINARY')), '')",
    # Spark would write SS, and a final sigma.
    "upper": "upper(replace($x, 'ß', 'ẞ'))",
    "lower": "lower(translate($x, 'Σİ', 'σi'))",
    # These give a BIGINT here, which a large double does not fit.
    "floor": "CASE WHEN abs($x) < 1e18 THEN floor($x) ELSE $x END",
    "ceil": "CASE WHEN abs($x) < 1e18 THEN ceil($x) ELSE $x END",
    "trunc": "CASE WHEN $x < 0 THEN CAST(ceil($x) AS DOUBLE) ELSE floor($x) END",
    "half_to_even": "native_rint($x)",
    # An ordered listagg fails beside any distinct aggregate.
    "sorted_texts": "CASE WHEN count($x) > 0 THEN native_array_join(native_sort_array($rows, $rising).text, $y) END",
    "quotient": "$x // $y",
    "sort_key": "native_encode($x, 'UTF-8')",
    "add_days": "native_date_add($x, CAST($y AS INT))",
    "days_between": "native_datediff($y, $x)",
    # There is no TIME type, so a time of day is its text, which sorts and compares alike.
    "time": "substring(CAST(CAST('1970-01-01 ' || regexp_replace(CAST($x AS TEXT), '^.* ', '') "
    "AS TIMESTAMP) AS TEXT), 12)",
    "try_double": _GUARDED_DOUBLE,
    "matches": "regexp_matches($x, $y)",
    "extract": "native_regexp_extract($x, $y, $group)",
    "replace_first": "native_regexp_replace($x, $first, $kept)",
    "replace_all": "native_regexp_replace($x, $y, $dollars)",
    "series_list": "CASE WHEN $x <= $y THEN native_sequence($x, $y) END",
    "split": "string_split($x, $y)",
}
SPARK = Target("spark", "Spark", "java", _SPARK_FORMS, executed=True, shares_ctes=False, native=_NATIVE_ON_SPARK)


DATABRICKS = replace(SPARK, name="databricks", title="Databricks", executed=False)

SNOWFLAKE = Target(
    "snowflake",
    "Snowflake",
    "posix",
    folds_to_upper=True,
    native=("frames", "make_timestamp"),
    forms={
        "clean_text": "nullif(rtrim(native_collate(CAST($x AS TEXT), ''), ' '), '')",
        "sort_key": "native_to_binary($x, 'UTF-8')",
        "upper": "upper(replace($x, 'ß', 'ẞ'))",
        # Division gives a rounded decimal, so the remainder is taken off first.
        "quotient": "CAST(($x - $x % $y) / $y AS BIGINT)",
        "make_date": "native_date_from_parts($x, $y, $z)",
        "timestamp_text": "rtrim(rtrim(native_to_char($x, 'YYYY-MM-DD HH24:MI:SS.FF6'), '0'), '.')",
        "time_text": "rtrim(rtrim(native_to_char($x, 'HH24:MI:SS.FF6'), '0'), '.')",
        "add_interval": "native_dateadd($unit, $y, $x)",
        "series_list": "native_array_generate_range($x, $y + 1)",
        "split": "native_split($x, $y)",
        # REGEXP_LIKE would have to match the whole text.
        "matches": "native_regexp_instr($x, $y) > 0",
        "extract": "CASE WHEN $x IS NOT NULL "
        "THEN coalesce(native_regexp_substr($x, $whole, 1, 1, 'e', $place), '') END",
        "replace_first": "native_regexp_replace($x, $y, $z, 1, 1)",
        "replace_all": "native_regexp_replace($x, $y, $z)",
    },
)

BIGQUERY = Target(
    "bigquery",
    "BigQuery",
    "re2",
    stand_in="its reference engine, ZetaSQL",
    shares_ctes=False,
    native=("frames", "intervals"),
    local_values="with",
    max_length=1_024_000,
    forms={
        "clean_text": "nullif(rtrim(native_collate(CAST($x AS TEXT), ''), ' '), '')",
        "clean_number": "CASE WHEN NOT native_is_nan(CAST($x AS DOUBLE)) THEN CAST($x AS DOUBLE) END",
        "sort_key": "CAST($x AS BLOB)",
        "upper": "upper(replace($x, 'ß', 'ẞ'))",
        "quotient": "native_div($x, $y)",
        "remainder": "$x - $y * native_trunc($x / $y)",
        "is_nan": "native_is_nan($x)",
        # A cast would drop trailing zeros.
        "decimal_text": "native_format('%.*f', $scale, $x)",
        "partition_by_double": "CAST($x + 0 AS TEXT)",
        "split_part": "CASE WHEN $x IS NOT NULL THEN coalesce(native_split($x, $y)[native_safe_ordinal($z)], '') END",
        "timestamp_text": "rtrim(rtrim(native_format_datetime('%F %H:%M:%E6S', $x), '0'), '.')",
        # There is no ESCAPE clause: the backslash is always the escape.
        "like": "$x LIKE $y",
        "time_text": "rtrim(rtrim(native_format_time('%H:%M:%E6S', $x), '0'), '.')",
        "series_list": "native_generate_array($x, $y)",
        "split": "native_split($x, $y)",
        "matches": "native_regexp_contains($x, $y)",
        "extract": "CASE WHEN $x IS NOT NULL THEN coalesce(native_regexp_extract($x, $one_group), '') END",
        "replace_first": "native_regexp_replace($x, $first, $shifted)",
        "replace_all": "native_regexp_replace($x, $y, $z)",
    },
)

TRINO = Target(
    "trino",
    "Trino",
    "java",
    executed=True,
    shares_ctes=False,
    native=("filter", "frames", "intervals"),
    local_values="lambda",
    max_length=1_000_000,
    max_stages=150,
    forms={
        "clean_number": "CASE WHEN NOT native_is_nan(CAST($x AS DOUBLE)) THEN CAST($x AS DOUBLE) END",
        "sort_key": "native_to_utf8($x)",
        "upper": "upper(replace($x, 'ß', 'ẞ'))",
        "quotient": "CAST($x AS BIGINT) / CAST($y AS BIGINT)",
        "is_nan": "native_is_nan($x)",
        "bytes_in": "length(native_to_utf8($x))",
        "length_of_key": "length($x)",
        "right": "substring($x, CASE WHEN length($x) > $y THEN length($x) - $y + 1 ELSE 1 END)",
        "add_days": "native_date_add('day', $y, $x)",
        "timestamp_text": "rtrim(rtrim(CAST(CAST($x AS TIMESTAMP) AS TEXT), '0'), '.')",
        "time_text": "rtrim(rtrim(CAST(CAST($x AS TIME) AS TEXT), '0'), '.')",
        "make_date": "CAST(lpad(CAST($x AS TEXT), 4, '0') || '-' || CAST($y AS TEXT) || '-' || CAST($z AS TEXT) "
        "AS DATE)",
        "code_point": "native_codepoint($character)",
        "repeat": "CASE WHEN $x IS NOT NULL THEN native_array_join(native_repeat($x, greatest($y, 0)), '') END",
        # One sequence may have 10,000 entries.
        "series_list": "CASE WHEN $x <= $y THEN native_flatten(native_transform(native_sequence($x, $y, 10000), "
        "_first -> native_sequence(_first, least(_first + 9999, $y)))) END",
        "split": "native_split($x, $y)",
        "split_part": "CASE WHEN $x IS NOT NULL THEN coalesce(split_part($x, $y, $z), '') END",
        "matches": "native_regexp_like($x, $y)",
        "extract": "CASE WHEN $x IS NOT NULL THEN coalesce(native_regexp_extract($x, $y, $group), '') END",
        "replace_first": "native_regexp_replace($x, $first, $kept)",
        "replace_all": "native_regexp_replace($x, $y, $dollars)",
    },
)

REDSHIFT = Target(
    "redshift",
    "Redshift",
    "posix",
    native=("greatest",),
    forms={
        "clean_text": "nullif(rtrim(native_collate(CAST($x AS TEXT), 'case_sensitive'), ' '), '')",
        # It has no order but that of UTF-8 bytes.
        "sort_key": "native_collate($x, 'case_sensitive')",
        "upper": "upper(replace($x, 'ß', 'ẞ'))",
        "quotient": "CAST($x AS BIGINT) / CAST($y AS BIGINT)",
        "remainder": "$x - $y * native_trunc($x / $y)",
        "add_days": "$x + CAST($y AS INT)",
        "add_interval": "native_dateadd($unit, $y, $x)",
        "code_point": "native_ascii($x)",
        "make_date": "native_to_date($x || '-' || $y || '-' || $z, 'YYYY-MM-DD', TRUE)",
        "try_double": _GUARDED_DOUBLE,
        "matches": "regexp_matches($x, $y)",
        "replace_all": "native_regexp_replace($x, $y, $z)",
    },
)

TARGETS = {
    target.name: target for target in (DUCKDB, POSTGRES, SPARK, DATABRICKS, SNOWFLAKE, BIGQUERY, TRINO, REDSHIFT)
}
