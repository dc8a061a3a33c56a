"""NaN is missing and infinity is a number, by whichever way they reach a query."""

from math import inf, nan

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from tests.support.datasets import read

import trialsql
from trialsql.backends.duckdb import DuckDBEngine

COLUMNS = {
    "GRADE": pa.array([1, nan, 4, nan]),
    "SINGLE": pa.array([1, nan, 4, nan], pa.float32()),
    "CONSTANT": pa.array([0, nan, 0, nan]),
    "NONE": pa.array([nan] * 4),
    "ENDLESS": pa.array([-inf, nan, inf, 1]),
}
# For each column: how many values it has, and how many of those are 3 or more.
COUNTS = {"GRADE": (2, 1), "SINGLE": (2, 1), "CONSTANT": (2, 0), "NONE": (0, 0), "ENDLESS": (3, 1)}


@pytest.fixture(params=[2, 4], ids=["two row groups", "one row group"])
def file(tmp_path, request):
    pq.write_table(pa.table(COLUMNS), tmp_path / "adae.parquet", row_group_size=request.param)
    return tmp_path / "adae.parquet"


def counts(connection):
    def count(condition):
        return connection.sql(f"SELECT count(*) FROM adam.adae WHERE {condition}").fetchall()[0][0]

    return {name: (count(f'"{name}" IS NOT NULL'), count(f'"{name}" >= 3')) for name in COLUMNS}


def test_in_parquet(file):
    assert counts(trialsql.connect({"adam": file.parent})) == COUNTS
    assert read(file)["ENDLESS"] == [-inf, None, inf, 1]


@pytest.mark.parametrize("kind", ["TABLE", "VIEW"])
def test_in_a_lent_connection(file, kind):
    lent = duckdb.connect()
    lent.execute(f"CREATE {kind} adae AS FROM read_parquet('{file.as_posix()}')")
    engine = DuckDBEngine(connection=lent)
    engine.load(*engine.schema_tables("adam", "main"))
    assert counts(engine.connection) == COUNTS
    engine.close()


def test_parquet_text_loses_trailing_zero_bytes_as_other_text_does(tmp_path):
    pq.write_table(pa.table({"T": ["A\0", "\0", "B"]}), tmp_path / "ae.parquet")
    assert trialsql.connect({"sdtm": tmp_path}).sql("FROM ae").fetchall() == [("A",), (None,), ("B",)]


def test_a_grade_of_nan_is_not_severe(tmp_path):
    subjects = {"USUBJID": ["1", "2", "3", "4"], "SAFFL": ["Y"] * 4}
    pq.write_table(pa.table(subjects | {"TRT01A": ["A"] * 4}), tmp_path / "adsl.parquet")
    events = subjects | {"TRTA": ["A"] * 4, "AEDECOD": ["Rash"] * 4, "AETOXGR": COLUMNS["GRADE"]}
    pq.write_table(pa.table(events), tmp_path / "adae.parquet")
    spec = "kind: occurrence\nid: T\ndata: adae.parquet\nwhere: AETOXGR >= 3\nlevels: [AEDECOD]\n"
    (tmp_path / "severe.yaml").write_text(spec, "utf-8")
    assert set(trialsql.run(tmp_path / "severe.yaml").tables["cells"]["n"].to_pylist()) == {1}
