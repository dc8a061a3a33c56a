import random

import duckdb
import pytest

from trialsql.data.variable import Variable
from trialsql.spec.criteria import Compound, Criterion, read_where, where_text
from trialsql.spec.expressions import sas_condition

KINDS = {"T": "text", "N": "number"}
ROWS = "(VALUES ('a'), ('it''s'), (NULL)) AS texts (T), (VALUES (1.0), (2.0), (-1.0), (NULL)) AS numbers (N)"
SIMPLE = ["T = 'a'", 't ^= "it\'s"', "T not in ('a' '')", "N ge 2", "N > .", "N in (1, 2)", "T lt 'b'"]
OTHER = [
    "N between 1 and 2",
    "N = -1",
    "0 < N < 2",
    "T =: 'i'",
    "missing(T)",
    "N in (1:2)",
    "N",
    "T is null",
    "N = 1 + 1",
]


def selected(connection, text):
    condition = sas_condition(text, [Variable(name, kind) for name, kind in KINDS.items()])
    return set(connection.sql(f"SELECT T, N FROM {ROWS} WHERE {condition}").fetchall())


def expression(rng, depth):
    if not depth:
        return rng.choice(SIMPLE * 3 + OTHER)
    one, other = (expression(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice([f"{one} and {other}", f"{one} | {other}", f"({one}) & ({other})", f"not ({one})", f"not {one}"])


def test_criteria_select_what_the_text_does_or_more_if_incomplete():
    rng = random.Random(7)
    verdicts = []
    connection = duckdb.connect()
    for text in (expression(rng, 3) for _ in range(150)):
        parts, complete = read_where(text)
        again = selected(connection, where_text(parts, lambda condition: KINDS[condition.variable]) or "1")
        wanted = selected(connection, text)
        assert again == wanted if complete else again >= wanted, text
        verdicts.append(complete)
    assert 20 < sum(verdicts) < 130


def test_the_parts_of_an_expression():
    either = Compound("OR", (Criterion("N", "LT", ("",)), Criterion("T", "NOTIN", ("x", "y"))))
    assert read_where("T = 'a' and (N < . or T not in ('x', 'y')) and missing(N)") == (
        [Criterion("T", "EQ", ("a",)), either],
        False,
    )


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        ("65", "number", "65"),
        ("65", "text", "'65'"),
        ("2020-03-01", "date", "'01MAR2020'd"),
        ("1 or 1", "number", "'1 or 1'"),
    ],
)
def test_a_value_is_written_in_its_variables_type(value, kind, text):
    assert where_text([Criterion("X", "GE", (value,))], lambda _: kind) == f"X >= {text}"
