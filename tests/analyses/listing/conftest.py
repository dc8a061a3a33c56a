import pytest
from tests.support.studies import write_library

import trialsql


@pytest.fixture
def listing(tmp_path, monkeypatch):
    """Runs a listing of the records given, which are adam.data, beside any other datasets."""
    monkeypatch.chdir(tmp_path)

    def run(records, others=None, engine=None, **keys):
        folder = write_library(tmp_path / "adam", data=records, **others or {})
        source = {} if "query" in keys else {"data": "adam.data"}
        return trialsql.run({"kind": "listing", "id": "L", **source, **keys}, {"adam": folder}, engine=engine)

    return run
