import duckdb
import pytest
from tests.support.studies import write_library

import trialsql


def test_connect_gives_a_duckdb_connection_with_data_functions_and_catalog(tmp_path):
    sdtm = write_library(tmp_path / "sdtm", ae={"AESTDTC": ["2014-01-02"]}, dm={"A": [1]}, lbch={"DOMAIN": ["LB"]})
    raw = write_library(tmp_path / "raw", dm={"A": [2]})
    (raw / "broken.xpt").write_bytes(b"")
    with pytest.warns(UserWarning, match=r"broken\.xpt: It is empty"):
        connection = trialsql.connect({"sdtm": sdtm, "raw": raw})
    assert isinstance(connection, duckdb.DuckDBPyConnection)
    query = "SELECT iso_study_day(AESTDTC, '2014-01-01'), A, DOMAIN, (SELECT count(*) FROM catalog.variables)"
    assert connection.sql(f"{query} FROM ae, raw.dm, lb").fetchall() == [(2, 2, "LB", 4)]
    with pytest.raises(duckdb.CatalogException):
        connection.sql("FROM dm")

    html = connection.sql("SELECT '<b>' AS \"<i>\", [range] AS list FROM range(60)")._repr_html_()
    assert html.count("<tr>") == 51
    for part in ("&lt;b&gt;</td>", "&lt;i&gt;</th>", "[49]", "first 50 rows"):
        assert part in html


def test_a_large_dataset_is_read_without_a_copy_by_every_cursor(tmp_path, monkeypatch):
    monkeypatch.setattr("trialsql.explore.connection._MAX_COPIED_VALUES", 3)
    (tmp_path / "ae.csv").write_text("USUBJID,AVAL\nS1,NaN\nS2,4\n", "utf-8")
    (tmp_path / "dm.csv").write_text("USUBJID,AGE\nS1,60\n", "utf-8")
    connection = trialsql.connect({"sdtm": tmp_path})
    kinds = "SELECT table_name, table_type FROM information_schema.tables WHERE table_schema = 'sdtm' ORDER BY 1"
    assert connection.sql(kinds).fetchall() == [("ae", "VIEW"), ("dm", "BASE TABLE")]
    assert connection.sql("FROM ae").fetchall() == [("S1", None), ("S2", 4)]
    assert connection.cursor().sql("SELECT count(*) FROM sdtm.ae a, sdtm.ae b WHERE a.AVAL > 3").fetchall() == [(2,)]
