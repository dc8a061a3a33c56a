"""Each SQL function gives what it gives in DuckDB, on good, odd and damaged values."""

import pytest
from tests.support.iso import mixed_calls
from tests.warehouses.comparison import assert_query_agrees

pytestmark = pytest.mark.warehouses

ROWS, CALLS = mixed_calls(150, seed=2)


@pytest.fixture(scope="module")
def loaded(warehouse):
    warehouse.put("given", ROWS)
    return warehouse


@pytest.mark.parametrize("name", CALLS)
def test_a_function_agrees_with_duckdb(loaded, name):
    assert_query_agrees(loaded, f"SELECT place, {CALLS[name]} AS e FROM given ORDER BY place", ROWS)
