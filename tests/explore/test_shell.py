from pathlib import Path

import pyarrow as pa
import pytest
from prompt_toolkit.application import create_app_session
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from prompt_toolkit.input import create_pipe_input
from prompt_toolkit.output import DummyOutput
from tests.support.datasets import read
from tests.support.studies import write_library

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.data.libraries import Location
from trialsql.explore.display import text_table
from trialsql.explore.shell import NameCompleter, Shell
from trialsql.explore.workspace import Workspace
from trialsql.log import Log


@pytest.fixture
def workspace(tmp_path):
    folder = write_library(tmp_path / "sdtm", dm={"USUBJID": ["1", "2"], "AGE": [63, 70]}, ae={"AETERM": ["Rash"]})
    with DuckDBEngine() as engine:
        yield Workspace({"sdtm": Location(str(folder))}, engine, Log())


def test_a_sitting_survives_errors_and_keeps_its_history(workspace, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    saved = tmp_path / "old.csv"
    typed = [
        "FROM dmm;",
        ".tables",
        ".describe dm",
        ".functions",
        ".rows 1",
        "SELECT AGE",
        "FROM dm;",
        f".save {saved}",
    ]
    with create_pipe_input() as keys, create_app_session(keys, DummyOutput()):
        keys.send_text("\r".join([*typed, ".quit", ""]))
        Shell(workspace).run()
    shown = capsys.readouterr()
    assert "Did you mean dm?" in shown.err
    for part in ("sdtm     ae", "AGE       number", "iso_date(", "AGE\n───\n 63\n(first 1 of 2 rows)"):
        assert part in shown.out
    assert read(saved) == {"AGE": [63, 70]}
    assert "+SELECT AGE\n+FROM dm;" in (tmp_path / ".trialsql_history").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("FROM sd|", "sdtm"),
        ("FROM sdtm.d|", "dm"),
        ("SELECT ag| FROM sdtm.dm", "AGE"),
        ("SELECT a.ae| FROM ae AS a", "AETERM"),
        ("SELECT aet|", "AETERM"),
        ("SELECT iso_study|", "iso_study_day"),
        ("SELECT regexp_matc|", "regexp_matches"),
        (".ta|", ".tables"),
    ],
)
def test_names_are_completed(workspace, text, first):
    document = Document(text.replace("|", ""), text.index("|"))
    assert next(NameCompleter(workspace, [".tables"]).get_completions(document, CompleteEvent())).text == first


def test_wide_rows_continue_below_and_control_characters_are_shown():
    rows = pa.table({"A": ["頭痛\n" + "x" * 40], "LONGER": ["\x1b[0m"]})
    assert text_table(rows, width=20).splitlines() == [
        "#  A",
        "─  ────────────",
        "1  頭痛\\nxxxxx…",
        "",
        "#  LONGER",
        "─  ───────",
        "1  \\x1b[0m",
        "(1 row)",
    ]
