"""Each construct that translation lets through gives, on the engine itself, what it gives in DuckDB."""

import pytest
from tests.support.constructs import CLAUSES, EXPRESSIONS, ROWS
from tests.support.engines import assert_same_tables

from trialsql.backends.connect import open_engine

QUERIES = EXPRESSIONS | CLAUSES | {"stored twice": "SELECT * FROM halves ORDER BY k"}


def prepared(given):
    engine = open_engine(given)
    engine.put("given", ROWS)
    engine.store("halves", "SELECT k, x / 2 AS x FROM given")
    engine.store("halves", "SELECT k, x / 2 AS x FROM halves")
    return engine


@pytest.fixture(scope="module")
def reference():
    with prepared(None) as engine:
        yield engine


@pytest.fixture(scope="module", params=["postgres", "postgres_reader", "spark"])
def engine(request):
    with prepared(request.getfixturevalue(request.param)) as engine:
        yield engine


@pytest.mark.parametrize("name", QUERIES)
def test_the_engine_agrees_with_duckdb(engine, reference, name):
    assert_same_tables({name: engine.query(QUERIES[name])}, {name: reference.query(QUERIES[name])}, 1e-14)
