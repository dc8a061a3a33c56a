"""These tests need Trino and ZetaSQL, so they run only when asked for, as `python dev.py warehouses` does."""

import sys
from pathlib import Path

import pytest
from tests.support.engines import tool
from tests.warehouses.bigquery_engine import ReferenceEngine
from tests.warehouses.trino_server import running_trino


def pytest_addoption(parser):
    parser.addoption("--every-rule", action="store_true", help="Check each study of planted faults on Trino too.")


def pytest_collection_modifyitems(config, items):
    ours = [item for item in items if item.path.parent == Path(__file__).parent]
    if not config.option.markexpr.startswith("warehouses"):
        config.hook.pytest_deselected(items=ours)
        items[:] = [item for item in items if item.path.parent != Path(__file__).parent]


@pytest.fixture(scope="session", params=["bigquery", "trino"])
def warehouse(request):
    """It has a `dialect`, and can `put` a table, give a query's `rows`, and `create` and `drop` a table."""
    sys.path.append(str(tool("warehouse_clients")))
    if request.param == "bigquery":
        yield ReferenceEngine()
    else:
        with running_trino() as trino:
            yield trino
