import os
import re

import pytest
from hypothesis import settings
from tests.support import outside
from tests.support.engines import owner, postgres, postgres_reader, spark  # noqa: F401

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

# So that a fault of ours cannot pass for a refusal of bad input.
os.environ["TRIALSQL_TRACEBACK"] = "1"


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="Leave out slow tests and those that need an outside program."
    )


def pytest_configure(config):
    outside.IS_QUICK = config.getoption("--quick")
    if outside.IS_QUICK and not config.option.markexpr:
        config.option.markexpr = "not (slow or postgres or spark)"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process takes all of a file's tests, which share fixtures. Spark's go together, and first, as the longest."""

    def uses(item, engine):
        return engine in item.fixturenames or re.search(rf"[\[-]{engine}", item.name) is not None

    items.sort(key=lambda item: uses(item, "spark"), reverse=True)
    for item in items:
        for engine in ("postgres", "spark"):
            if uses(item, engine):
                item.add_marker(engine)
        item.add_marker(pytest.mark.xdist_group("spark" if uses(item, "spark") else item.nodeid.partition("::")[0]))
