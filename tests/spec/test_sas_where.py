"""Each expectation is worked out by hand from SAS's documented rules, on the five rows below."""

import random
from datetime import date, datetime, time

import duckdb
import pyarrow as pa
import pytest

from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.spec.expressions import sas_condition, sql_expression

pytestmark = pytest.mark.slow

ROWS = pa.table(
    {
        "ID": [1.0, 2.0, 3.0, 4.0, 5.0],
        "REL": ["NONE", None, "POSSIBLE", "none", " O'K_%"],
        "CODE": ["AB", "A", None, "ABC", "B\\C"],
        "X": [1.0, None, 3.0, -2.5, 0.0],
        "Y": [1.0, None, None, 2.0, 0.0],
        "D": [date(2020, 1, 1), None, date(2019, 12, 31), date(2020, 3, 1), date(1960, 1, 2)],
        "DT": [datetime(2020, 1, 1, 14, 30), None, datetime(2019, 12, 31), None, None],
        "T": [time(14, 30), None, time(9), None, None],
    }
)
VARIABLES = [
    *(Variable(name, "number") for name in ("ID", "X", "Y")),
    Variable("REL", "text"),
    Variable("CODE", "text", length=3),
    Variable("D", "date"),
    Variable("DT", "datetime"),
    Variable("T", "time"),
]
MEANINGS = {
    "1": "12345",
    "0": "",
    "where x = 1;": "1",
    "REL ne 'NONE'": "2345",
    'rel ^= "NONE" & rel ~= " "': "345",
    "REL <> 'NONE  '": "2345",
    "REL = ''": "2",
    "REL": "1345",
    "X": "134",
    "not X": "25",
    "not X = 1": "2345",
    "X not = 1": "2345",
    "REL < 'O'": "125",
    "REL >= 'a'": "4",
    "REL = ' O''K_%'": "5",
    "X < 1": "245",
    "1 > X": "245",
    "X >= 0": "135",
    "X = .": "2",
    ". < X < 1": "45",
    "X > .z": "1345",
    "X >= .": "12345",
    "X = Y": "125",
    "X > Y": "3",
    "X le Y": "1245",
    "0 <= X <= 1": "15",
    "X between 3 and 0": "135",
    "X not between 0 and 1": "234",
    "X in (1 3)": "13",
    "X in (., -2.5)": "24",
    "X not in (0:3)": "24",
    'REL in ("NONE" "none")': "14",
    "REL notin ('NONE', '')": "345",
    "REL is missing or Y is null": "23",
    "REL is not missing": "1345",
    "REL like 'NO%'": "1",
    "REL not like '_ONE'": "2345",
    "REL like '%^_^%' escape '^'": "5",
    "CODE like 'B\\C'": "5",
    "REL contains 'O'": "135",
    "REL not ? 'O'": "24",
    "CODE ? 'B '": "1",
    "REL =: 'PO'": "3",
    "REL ne: 'N'": "2345",
    "CODE =: 'AB'": "14",
    "CODE =: 'ABCD'": "4",
    "trim(CODE) =: 'AB'": "124",
    "REL in: ('N' 'P')": "13",
    "X = 1 or X = 3 and Y = 1": "1",
    "(X = 1 | X = 3) and not (Y = 1)": "3",
    "X + Y < 1": "2345",
    "X / Y = .": "235",
    "X - (Y - 1) = 1": "15",
    "-X ** 2 = -9": "3",
    "X ** 0.5 = .": "24",
    "ID / 2 = 1.5": "3",
    "(X > 0) + (Y > 0) = 2": "1",
    "D >= '01JAN2020'd": "14",
    "D < '1jan2020'D": "235",
    "D = 21915": "1",
    "D + 30 > '31JAN2020'd": "4",
    "D in ('01JAN2020'd, 1)": "15",
    "X = '02JAN1960'd": "1",
    "DT = '01JAN2020:14:30'dt": "1",
    "datepart(DT) = D": "123",
    "T > '10:00't and T = 52200": "1",
    "year(D) = 2020 and month(D) = 3 and day(D) = 1": "4",
    "missing(REL) or missing(Y)": "23",
    "upcase(REL) = 'NONE'": "14",
    "strip(lowcase(REL)) =: 'o'": "5",
    "substr(REL, 2, 2) = 'OS'": "3",
    "substr(CODE, 3) = ' '": "123",
    "substr(CODE, X, 1) = 'A'": "1",
    "index(REL, 'S') = 3": "3",
    "index(REL, 'NE')": "1",
    "find(REL, 'ne', 'i')": "14",
    "length(CODE) = 1": "23",
    "lengthn(CODE) = 0": "3",
    "compress(REL, '_% ') = \"O'K\"": "5",
    "CODE || 'x' = 'A  x'": "2",
    "trim(CODE) || 'x' = 'Ax'": "2",
    "cats(CODE, REL) = 'ABNONE'": "1",
    "coalescec(CODE, REL) = 'POSSIBLE'": "3",
    "sum(X, Y) = 3 or max(X, Y) = 2 or min(X, Y) = 1": "134",
    "nmiss(X, Y) = 1 or n(X, Y) = 0": "23",
    "round(X) = -3 and int(X) = -2 and floor(X) = -3 and ceil(X) = -2 and abs(X) = 2.5": "4",
    "mod(ID, 2) = 0 /* even */": "24",
    "'X'n = 3": "3",
}


def matching(condition):
    rows = duckdb.connect().from_arrow(ROWS).query("given", f"SELECT ID, {condition} FROM given").fetchall()
    return "".join(str(int(row)) for row, kept in rows if kept)


@pytest.mark.parametrize(("where", "rows"), MEANINGS.items())
def test_sas_meaning(where, rows):
    assert matching(sas_condition(where, VARIABLES)) == rows
    if not where.startswith("where"):
        assert set(matching(sas_condition(f"not ({where})", VARIABLES))) == set("12345") - set(rows)


@pytest.mark.parametrize(
    ("where", "written"),
    [
        ("REL = 'Y'", "REL = 'Y'"),
        ("REL in ('A' 'B') and X >= 3", "REL IN ('A', 'B') AND X >= 3"),
        ("upcase(REL) like 'A%' or REL ne ''", "UPPER(REL) LIKE 'A%' OR REL <> ''"),
        ("1 <= X <= 28", "X >= 1 AND X <= 28"),
        ("X between 28 and 1", "X >= 1 AND X <= 28"),
        ("REL ne 'Y'", "COALESCE(REL, '') <> 'Y'"),
        ("X < 1", "COALESCE(X < 1, TRUE)"),
    ],
)
def test_sql_guards_against_missing_values_only_where_they_are_kept(where, written):
    assert str(sas_condition(where, VARIABLES)).replace('"', "") == f"({written})"


def test_value_tests_are_the_constants_that_a_variable_is_compared_with():
    sas = sas_condition("'a' = rel or CODE not in ('c', 'd', '') or upcase(REL) = 'D' or X = 1", VARIABLES)
    sql = sql_expression(
        "'a' = rel OR CODE NOT IN ('c', 'd') OR upper(REL) = 'D' OR X = 1.0 OR D = '2020-01-01'", VARIABLES
    )
    for condition in (sas, sql):
        found = [(test.variable.name, test.values, test.seen("d")) for test in condition.value_tests]
        assert found == [("REL", ("a",), "d"), ("CODE", ("c", "d"), "d"), ("REL", ("D",), "D"), ("X", ("1",), "d")]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("soundex(REL) = 'N'", "SOUNDEX cannot be translated"),
        ("put(X, words.) = 'one'", "PUT cannot be translated with the format WORDS."),
        ("REL =* 'NUN'", "sounds-like"),
        ("RELL = 'A'", "Did you mean REL"),
        ("REL = 1", "REL is text and 1 is a number"),
        ("D = '2020-01-01'", "write dates as"),
        ("D = DT", "datepart"),
        ("X = .A", "special missing"),
        ("D = '31FEB2020'd", "not a valid constant"),
        ("REL = 'A", "not closed"),
        ("REL = ‘A’", "straight quote"),
        ("X = 1; drop table x", "second statement"),
        ("X =", "the expression ends"),
        ("REL || 'x' = 'a'", "trailing blanks"),
        ("(" * 500 + "X" + ")" * 500, "nested"),
        ("sum(" * 20 + "X" + ", Y)" * 20, "too intricate"),
    ],
)
def test_refusals_name_the_cause(where, message):
    with pytest.raises(SpecError, match=message):
        sas_condition(where, VARIABLES)


def test_a_long_list_of_alternatives_is_fine():
    assert matching(sas_condition(" or ".join(f"ID = {n}" for n in range(4, 400)), VARIABLES)) == "45"


def test_fuzzed_expressions_run_or_are_refused():
    generator = random.Random(1)
    samples = [where.replace("(", " ( ").replace(")", " ) ").split() for where in MEANINGS]
    words = [word for sample in samples for word in sample]
    relation = duckdb.connect().from_arrow(ROWS)
    accepted = 0
    for _ in range(1500):
        parts = list(generator.choice(samples))
        for _ in range(generator.randint(1, 2)):
            spot = generator.randrange(len(parts) + 1)
            parts[spot : spot + generator.randint(0, 1)] = generator.sample(words, generator.randint(0, 2))
        try:
            condition = sas_condition(" ".join(parts), VARIABLES)
        except SpecError:
            continue
        accepted += 1
        if "where" not in parts and "1;" not in parts:
            opposite = sas_condition(f"not ({' '.join(parts)})", VARIABLES)
            assert all(bool(a) != b for a, b in relation.project(f"{condition}, {opposite}").fetchall()), parts
    assert accepted > 100


def test_where_sql_has_sql_meaning():
    assert matching(f"coalesce({sql_expression('''rel <> 'NONE' -- not blank''', VARIABLES)}, FALSE)") == "345"


@pytest.mark.parametrize(
    "text", ["X = 1; DROP TABLE t", "DROP TABLE t", "X IN (SELECT 1)", "sum(X) > 1", "X = 1) OR (1"]
)
def test_where_sql_is_one_expression(text):
    with pytest.raises(SpecError):
        sql_expression(text, VARIABLES)
