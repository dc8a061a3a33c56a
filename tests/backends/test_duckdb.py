import signal
import threading
from datetime import UTC, date, datetime
from decimal import Decimal
from operator import methodcaller
from pathlib import Path

import duckdb
import pyarrow as pa
import pytest
from tests.support.studies import write_library

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.data.libraries import Libraries, Location
from trialsql.errors import DataError, EngineError, SpecError
from trialsql.formats.writers import write_dataset

PLAIN = {
    "TERM": ["Rash  ", " ", " NA"],
    "CODE": pa.array(["a", None, "b"]).dictionary_encode(),
    "AVAL": [float("nan"), 0.1, None],
    "N": [1, None, 3],
    "ADT": [date(2020, 1, 1), None, None],
}
CLEAN = PLAIN | {"TERM": ["Rash", None, " NA"], "CODE": ["a", None, "b"], "AVAL": [None, 0.1, None]}


def loaded(engine, place, name, columns=None, library="adam"):
    engine.load(Libraries({library: Location(str(place))}, engine).find(name, Path()), columns, records=True)
    return engine.query(f"SELECT * FROM {library}.{name}")


@pytest.mark.parametrize(("folder", "kind"), [("STUDYID=x's", "VIEW"), ("a[1]", "BASE TABLE")])
def test_parquet_gives_the_same_clean_values_as_a_view_or_a_copy(tmp_path, folder, kind):
    with DuckDBEngine() as engine:
        rows = loaded(engine, write_library(tmp_path / folder, adae=PLAIN), "adae")
        assert rows.to_pydict() == CLEAN | {"_record": [1, 2, 3]}
        tests = ("AVAL IS NULL", "AVAL > 5", "AVAL <> 0.1", "TERM IS NULL", "TERM = 'Rash'")
        assert [len(engine.query(f"FROM adam.adae WHERE {test}")) for test in tests] == [2, 0, 0, 1, 1]
        assert rows["N"].type == pa.float64()
        assert engine.query("SELECT table_type FROM information_schema.tables")[0].to_pylist() == [kind]


def test_unusual_parquet_types_are_converted(tmp_path):
    columns = {"A": [Decimal("0.3")], "B": [datetime(2020, 1, 1, 8, tzinfo=UTC)], "C": [b"Crohn\x92s"], "D": [[1]]}
    with DuckDBEngine() as engine:
        rows = loaded(engine, write_library(tmp_path, adae=columns), "adae")
    assert rows.to_pylist() == [{"A": 0.3, "B": datetime(2020, 1, 1, 8), "C": "Crohn’s", "_record": 1}]


def test_a_long_identifier_is_not_rounded(tmp_path):
    with DuckDBEngine() as engine, pytest.raises(DataError, match="ID holds whole numbers of more than 15 digits"):
        loaded(engine, write_library(tmp_path, adae={"ID": [2**53 + 1]}), "adae")


@pytest.mark.parametrize("suffix", [".parquet", ".csv"])
def test_only_the_columns_asked_for_are_loaded(tmp_path, suffix):
    write_dataset(pa.table({"A": [1, 2], "B": ["x", "y"], "C": [5, 6]}), tmp_path / f"adae{suffix}")
    with DuckDBEngine() as engine:
        assert loaded(engine, tmp_path, "adae", ["a"]).column_names == ["A", "_record"]
        assert loaded(engine, tmp_path, "adae", ["b"]).to_pydict() == {"A": [1, 2], "B": ["x", "y"], "_record": [1, 2]}


def test_one_thread_lasts_for_its_block():
    def threads():
        return engine.query("SELECT current_setting('threads')")[0][0].as_py()

    with DuckDBEngine() as engine:
        before = threads()
        with engine.one_thread():
            assert threads() == 1
        assert threads() == before


@pytest.fixture
def ctrl_c():
    """A shell starts a background job with the signal ignored."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_cancels_a_statement_and_leaves_the_engine_usable(ctrl_c):
    with DuckDBEngine() as engine:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
            engine.execute("SELECT count(*) FROM range(10000000000) WHERE range % 7 = 3")
        assert len(engine.execute("SELECT 1")) == 1


@pytest.fixture
def on_two_cores(monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    with DuckDBEngine() as engine:
        yield engine


def test_work_in_parallel_is_reported_in_the_order_given(on_two_cores):
    second_is_done = threading.Event()

    def first(engine):
        assert second_is_done.wait(60)
        engine.store("one", "SELECT iso_date(day) AS day FROM days")
        return "first"

    def second(engine):
        engine.store("two", "SELECT iso_date(day) + 1 AS day FROM days")
        second_is_done.set()
        return "second"

    on_two_cores.store("days", "SELECT '2020-02-28' AS day")
    assert on_two_cores.run_in_parallel([first, second]) == ["first", "second"]
    assert [statement.split()[5] for statement in on_two_cores.transcript] == ["days", "one", "two"]
    days = on_two_cores.query("SELECT CAST(day AS TEXT) FROM (FROM one UNION ALL FROM two)")[0].to_pylist()
    assert days == ["2020-02-28", "2020-02-29"]
    on_two_cores.clear()
    with pytest.raises(EngineError, match="two does not exist"):
        on_two_cores.run_in_parallel([methodcaller("query", "SELECT 1"), methodcaller("query", "FROM two")])


def test_ctrl_c_cancels_all_the_work_in_parallel(on_two_cores, ctrl_c):
    endless = methodcaller("query", "SELECT count(*) FROM range(1000000000000) WHERE range % 7 = 3")
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        on_two_cores.run_in_parallel([endless] * 5)
    assert len(on_two_cores.query("SELECT 1")) == 1


def test_a_library_may_be_named_as_a_duckdb_database_is(tmp_path):
    with DuckDBEngine() as engine:
        assert len(loaded(engine, write_library(tmp_path, adae=PLAIN), "adae", library="temp")) == 3


@pytest.mark.parametrize("read_only", [False, True])
@pytest.mark.parametrize("database", ["adam", "study"])
def test_a_lent_connection_is_read_cleanly_and_left_as_it_was(tmp_path, read_only, database):
    path = tmp_path / f"{database}.duckdb"
    with duckdb.connect(path) as setup:
        setup.execute(f"""
            CREATE SCHEMA {database}.Pooled;
            CREATE TABLE Pooled.ADAE (term TEXT COLLATE NOCASE, aval DECIMAL(5, 2), seen TIMESTAMPTZ);
            INSERT INTO Pooled.ADAE VALUES ('Rash ', 1.25, '2020-01-01 08:00+02'), ('', NULL, NULL), ('RASH', 2, NULL);
            COMMENT ON COLUMN Pooled.ADAE.term IS 'Reported Term'""")
    with duckdb.connect(path, read_only=read_only) as lent:
        lent.execute("CREATE TEMP TABLE cells AS SELECT 'theirs' AS whose")
        before = [lent.sql(f"SHOW {what}").fetchall() for what in ("ALL TABLES", "DATABASES")]
        with DuckDBEngine(connection=lent) as engine:
            assert loaded(engine, "schema:pooled", "adae").to_pydict() == {
                "term": ["Rash", None, "RASH"],
                "aval": [1.25, None, 2.0],
                "seen": [datetime(2020, 1, 1, 6), None, None],
                "_record": [None] * 3,
            }
            engine.store("cells", "SELECT DISTINCT term FROM adam.adae")
            assert len(engine.query("FROM cells")) == 3
            assert engine.schema_tables("adam", f"{database}.pooled")[0].variables[0].label == "Reported Term"
            assert len(loaded(engine, write_library(tmp_path / "files", dm=PLAIN), "dm", library="sdtm")) == 3
            with pytest.raises(SpecError, match="no schema absent"):
                engine.schema_tables("adam", "absent")
        assert [lent.sql(f"SHOW {what}").fetchall() for what in ("ALL TABLES", "DATABASES")] == before
        assert lent.sql("FROM cells").fetchall() == [("theirs",)]
