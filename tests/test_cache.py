"""The cache gives what would be computed, or else computes it."""

import os
import sys

import pyarrow as pa
import pytest
from tests.analyses.check.studies import BROAD, METADATA, check

from trialsql.cache import cached


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TRIALSQL_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_values_and_tables_come_back_as_they_went_in(folder):
    value = {"one": pa.table({"a": ["é\n", None]}), "more": [1, None, pa.table({"b": pa.array([], pa.int32())})]}
    cached("thing", ["x"], lambda: value)
    assert cached("thing", ["x"], pytest.fail) == value
    assert cached("thing", ["y"], lambda: 2) == 2


def test_a_file_of_the_same_size_and_time_is_read_again_if_its_content_differs(folder, tmp_path):
    path = tmp_path / "terms.txt"
    for text in ("old", "new"):
        path.write_text(text)
        os.utime(path, (1, 1))
        assert cached("file", [path], path.read_text) == text


def test_a_file_that_changes_while_it_is_read_is_not_kept(folder, tmp_path):
    path = tmp_path / "terms.txt"
    path.write_text("old")
    cached("file", [path], lambda: path.write_text("new") and path.read_text())
    path.write_text("old")
    assert cached("file", [path], path.read_text) == "old"


@pytest.mark.parametrize("damage", [lambda kept: b"", lambda kept: kept[:-3], lambda kept: kept.replace(b"11", b"12")])
def test_a_damaged_entry_is_made_again(folder, damage):
    cached("thing", [], lambda: 11)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert cached("thing", [], lambda: 13) == 13
    assert cached("thing", [], pytest.fail) == 13


@pytest.mark.parametrize("place", ["off", "a_file/cache"])
def test_a_cache_that_is_off_or_cannot_be_written_only_costs_time(tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a_file").touch()
    monkeypatch.setenv("TRIALSQL_CACHE", place)
    assert [cached("thing", [], lambda n=n: n) for n in (1, 2)] == [1, 2]
    assert [path.name for path in tmp_path.iterdir()] == ["a_file"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_folder_that_others_can_write_to_is_not_trusted(folder):
    cached("thing", [], lambda: 1)
    folder.chmod(0o777)
    assert cached("thing", [], lambda: 2) == 2


def test_old_entries_go_and_other_files_stay(folder):
    folder.mkdir(mode=0o700)
    for name in ("old.entry", "notes.txt"):
        (folder / name).touch()
        os.utime(folder / name, (1, 1))
    cached("thing", [], lambda: 1)
    assert not (folder / "old.entry").exists() and (folder / "notes.txt").exists()


def test_a_second_check_gives_the_same_results_and_sql(folder, tmp_path):
    first, second = (check(tmp_path / "study", BROAD, **METADATA) for _ in range(2))
    assert {"standard", "terminology", "completed"} <= {entry.name.partition("-")[0] for entry in folder.iterdir()}
    assert (first.tables, first.sql, first.log) == (second.tables, second.sql, second.log)
