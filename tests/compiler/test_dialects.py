"""What translation refuses, and the overrides for dialects that no test can execute."""

import re

import duckdb
import pytest

from trialsql.compiler.dialects import translate
from trialsql.compiler.embedding import as_table
from trialsql.compiler.plan import Plan, Step
from trialsql.compiler.translation.patterns import rewrite
from trialsql.compiler.translation.targets import TARGETS
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError

VARIABLES = {"S": "text", "X": "number", "D": "date", "Odd name": "text"}
TABLE = Table("adam", "adae", tuple(Variable(name, kind) for name, kind in VARIABLES.items()))


def selected(expression, dialect):
    return " ".join(translate(f"SELECT {expression} AS e FROM adam.adae AS t", dialect, [TABLE]).split())


@pytest.mark.parametrize(
    ("dialect", "expression"),
    [
        ("postgres", "printf('%d', 1)"),
        ("postgres", "CAST(x AS TEXT)"),
        ("postgres", "s || x"),
        ("postgres", "TRY_CAST(s AS DATE)"),
        ("postgres", "regexp_extract(s, 'a.*?b')"),
        ("postgres", "regexp_matches(s, s)"),
        ("postgres", "regexp_matches(s, '\\pL')"),
        ("postgres", "s[1]"),
        ("postgres", "s COLLATE NOCASE = 'a'"),
        ("spark", "regexp_matches(s, 'a', 'i')"),
        ("spark", "substring(s, -2, 1)"),
        ("spark", "date_diff('month', d, d)"),
        ("spark", "strftime(d, '%b')"),
        ("spark", "CAST(x AS FLOAT)"),
        ("spark", "(SELECT 1 FROM read_csv('file.csv'))"),
        ("snowflake", "d + x * INTERVAL '1' MONTH"),
        ("bigquery", "sum(x) OVER (ORDER BY x RANGE 1 PRECEDING)"),
        ("trino", "unnest(generate_series(1, count(*)))"),
        ("redshift", "unnest(string_split(s, ','))"),
        ("redshift", "sum(x) OVER (ORDER BY d)"),
        ("redshift", "last_value(x) OVER (ORDER BY d)"),
        ("snowflake", "last_value(x) OVER (ORDER BY d)"),
        ("snowflake", "first_value(x IGNORE NULLS) OVER (ORDER BY d)"),
    ],
)
def test_what_could_change_is_refused(dialect, expression):
    with pytest.raises(SpecError, match=f"(?i)has no equivalent .* on {dialect}"):
        selected(expression, dialect)


def test_qualify_is_refused_where_an_alias_would_stand_in_for_its_column():
    with pytest.raises(SpecError, match="Give the result column x another name"):
        translate("SELECT -x AS x FROM adam.adae QUALIFY row_number() OVER (ORDER BY x) = 1", "trino", [TABLE])


def test_a_second_statement_is_refused():
    with pytest.raises(SpecError, match="single SELECT"):
        translate("SELECT 1; DROP TABLE adam.adae", "postgres")


@pytest.mark.parametrize(
    ("dialect", "expression", "written"),
    [
        ("snowflake", "encode(s)", "TO_BINARY(t.s, 'UTF-8')"),
        ("snowflake", "regexp_matches(s, '(?:a)\\d')", "REGEXP_INSTR(t.s, '(a)[0-9]') > 0"),
        ("snowflake", '"Odd name"', 't."ODD NAME"'),
        ("snowflake", "s", "COLLATE(CAST(s AS VARCHAR), '')"),
        ("bigquery", "encode(s)", "CAST(t.s AS BYTES)"),
        ("bigquery", "regexp_matches(s, 'a$')", "REGEXP_CONTAINS(t.s, 'a$')"),
        ("bigquery", "s LIKE 'a\\%'", r"t.s LIKE 'a\\\\%' AS"),
        ("bigquery", "count(*) OVER (PARTITION BY x)", "PARTITION BY CAST(t.x + 0 AS STRING)"),
        ("databricks", "regexp_matches(s, 'a$')", r"REGEXP_LIKE(t.s, 'a\\z')"),
        ("trino", "encode(s)", "TO_UTF8(t.s)"),
        ("trino", "regexp_matches(s, 'a$')", r"REGEXP_LIKE(t.s, 'a\z')"),
        ("snowflake", "d - CAST(x AS INT) * INTERVAL '2' MONTH", "* ( -2 ), CAST(t.d AS TIMESTAMP"),
        ("snowflake", "unnest(generate_series(1, length(s)))", "ARRAY_GENERATE_RANGE(1, LENGTH(t.s) + 1)"),
        ("redshift", "first_value(s) OVER (ORDER BY x)", "t.x ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW)"),
        ("redshift", "iso_add(s, 'P1M')", "DATEADD(MONTH,"),
        ("redshift", "s", "COLLATE(CAST(s AS VARCHAR(MAX)), 'case_sensitive')"),
        ("redshift", "regexp_matches(s, '(?:a)\\d')", "t.s ~ '(a)[0-9]'"),
    ],
)
def test_overrides(dialect, expression, written):
    assert written.lower() in selected(expression, dialect).lower()


@pytest.mark.parametrize("pattern", [r"^\D\S\W", r"[\x20-\x2e\d]{2}", r"(?:a|\x2e)+?\s", r"^.[[:upper:]]", r"[^\w\t]"])
def test_a_posix_pattern_matches_the_same_texts(pattern):
    texts = ["a. ", "aa\t", "\nA", "xA", "1.", "é-!", "a_\t", "\\x", "ax\n", "12"]
    oracle = duckdb.connect()
    expected = [oracle.execute("SELECT regexp_matches(?, ?)", [text, pattern]).fetchall()[0][0] for text in texts]
    rewritten = rewrite(pattern, "posix")
    assert not re.search(r"\\\w|\(\?", rewritten)
    assert [bool(re.search(rewritten, text)) for text in texts] == expected


def test_a_filter_in_having_reads_the_column_and_not_the_alias():
    sql = translate(
        "SELECT 'a' AS s FROM adam.adae AS t HAVING count(*) FILTER (WHERE s = 'a') = 0", "bigquery", [TABLE]
    )
    assert " ".join(sql.split()).endswith("GROUP BY () HAVING COUNT(CASE WHEN t.s = 'a' THEN 1 END) = 0")


def test_a_script_for_trino_stores_a_union_of_many_stages_in_parts():
    branches = " UNION ALL ".join(f"SELECT {n} AS n, count(*) AS rows FROM adam.adae GROUP BY s" for n in range(100))
    sql = f"WITH many AS ({branches}) SELECT sum(n) AS total FROM many"
    with pytest.raises(SpecError, match="Trino allows 150"):
        translate(sql, "trino", [TABLE])
    script = as_table(Plan([TABLE], [Step("last", sql)]), TARGETS["trino"], "made")
    with duckdb.connect() as database:
        database.execute("CREATE SCHEMA adam; CREATE TABLE adam.adae AS SELECT unnest(['a', 'b']) AS s")
        assert database.execute(f"{script} FROM made").fetchall() == [(2 * sum(range(100)),)]


def test_spark_ranks_a_texts_distinct_values_and_not_its_records():
    sql = selected("dense_rank() OVER (ORDER BY s)", "spark")
    assert re.findall(r"DENSE_RANK.*? FROM (.{17})", sql) == ["( SELECT DISTINCT"]


@pytest.mark.parametrize(
    ("last", "stored"),
    [
        ("SELECT * FROM (SELECT 1 AS one) AS doubled", 0),
        ("SELECT S, 'doubled' AS word FROM adam.adae", 0),
        ("SELECT * FROM doubled", 1),
    ],
)
def test_a_script_stores_no_step_that_is_only_mentioned(last, stored):
    steps = [
        Step("counted", "SELECT count(*) AS n FROM adam.adae"),
        Step("doubled", "SELECT n FROM counted UNION ALL SELECT n FROM counted"),
        Step("last", last),
    ]
    script = as_table(Plan([TABLE], steps), TARGETS["spark"], "made")
    assert len(re.findall(r"CREATE TABLE made_\w+", script)) == stored
