"""Each construct gives what it gives in DuckDB."""

import pytest
from tests.support import constructs
from tests.warehouses.comparison import assert_query_agrees

pytestmark = pytest.mark.warehouses

BY_ROW = "\n".join([constructs.NUMBERS, constructs.TEXT, constructs.DATES, constructs.WINDOWS])
QUERIES = {
    **{e: f"SELECT {e} AS e FROM given ORDER BY k" for e in constructs.expressions(BY_ROW)},
    **{e: f"SELECT {e} AS e FROM given GROUP BY g ORDER BY g" for e in constructs.expressions(constructs.AGGREGATES)},
    **constructs.CLAUSES,
}


@pytest.fixture(scope="module")
def loaded(warehouse):
    warehouse.put("given", constructs.ROWS)
    return warehouse


@pytest.mark.parametrize("name", QUERIES)
def test_a_construct_agrees_with_duckdb(loaded, name):
    assert_query_agrees(loaded, QUERIES[name], constructs.ROWS)
