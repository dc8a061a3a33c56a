import json
from datetime import date, datetime, time

import pytest
from tests.support.datasets import read

from trialsql.errors import DataError

HEADER = {
    "datasetJSONVersion": "1.1.0",
    "records": 2,
    "name": "ADLB",
    "columns": [
        {"name": "LBDTC", "dataType": "date"},
        {"name": "ADT", "dataType": "date", "targetDataType": "integer"},
        {"name": "AVAL", "dataType": "decimal", "targetDataType": "decimal"},
    ],
}
ROWS = [["2014-01", "2014-01-02", "1.10"], ["", "", None]]
EXPECTED = {"LBDTC": ["2014-01", None], "ADT": [date(2014, 1, 2), None], "AVAL": [1.1, None]}
DOCUMENT = json.dumps(HEADER | {"rows": ROWS})


def lines(rows):
    return "".join(f"{json.dumps(line)}\n" for line in (HEADER, *rows))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.json", DOCUMENT.encode()),
        ("a.json", json.dumps({"rows": ROWS} | HEADER, indent=2).encode("utf-16")),
        ("a.ndjson", lines(ROWS).replace("\n", "\r\n").encode("utf-8-sig")),
        ("a.json", lines(ROWS).encode()),
    ],
)
def test_dates_are_text_unless_they_have_a_numeric_target(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert read(tmp_path / name) == EXPECTED


def test_windows_bytes_are_read_here_too(tmp_path):
    (tmp_path / "a.json").write_bytes(DOCUMENT.encode().replace(b'"2014-01",', b'"Crohn\x92s",'))
    assert read(tmp_path / "a.json")["LBDTC"] == ["Crohn’s", None]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (DOCUMENT[:-20], "cut short"),
        (lines(ROWS[:1]), "holds 1 records, but its header says 2"),
        (lines([ROWS[0], ["x"]]), "record 2 is not a list of 3 values"),
        (lines([ROWS[0], ["", "2014-01", None]]), 'record 2, ADT: "2014-01" is not of'),
        (lines([ROWS[0], [[], "", None]]), "record 2, LBDTC"),
        ('{"datasetJSONVersion": "1.1.0"}', "it has no 'columns'"),
        ('{"datasetJSONVersion": "1.1.0", "rows": ' + "[" * 100_000, "nested too deeply"),
        ('{"$schema": "x"}', "JSON, but not Dataset-JSON"),
        ("HEADER RECORD*******LIBRARY HEADER", "It is a SAS transport file"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_file_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "a.json").write_text(content, "utf-8")
    with pytest.raises(DataError, match=cause):
        read(tmp_path / "a.json")


def column(tmp_path, cells, **about):
    document = HEADER | {"records": len(cells), "columns": [{"name": "X", **about}], "rows": [[c] for c in cells]}
    (tmp_path / "a.json").write_text(json.dumps(document), "utf-8")
    return read(tmp_path / "a.json")["X"]


DATETIME = {"dataType": "datetime", "targetDataType": "integer"}
TIME = {"dataType": "time", "targetDataType": "integer"}


@pytest.mark.parametrize(
    ("about", "cells", "expected"),
    [
        (DATETIME, ["2020-01-01T23:00:00-05:00", "2020-01-02T04:00:00Z"], [datetime(2020, 1, 2, 4)] * 2),
        (TIME, ["23:00:00-05:00", "04:00:00Z", "04:00", None], [time(4), time(4), time(4), None]),
        (TIME, ["25:00:00", "-00:30:00", "01:00:00.5"], [90000, -1800, 3600.5]),
        ({"dataType": "integer", "displayFormat": "TIME8."}, [90000, 60, None], [90000, 60, None]),
        ({"dataType": "integer", "displayFormat": "TIME8."}, [3600, None], [time(1), None]),
        ({"dataType": "decimal"}, ["1,234.5", "-1,234,567", " ", "NaN"], [1234.5, -1234567, None, None]),
        ({"dataType": "string"}, [3.0, 2, float("nan"), "3.0"], ["3", "2", None, "3.0"]),
    ],
)
def test_values_are_those_of_the_other_formats(tmp_path, about, cells, expected):
    assert column(tmp_path, cells, **about) == expected


@pytest.mark.parametrize("cell", [" NA", "1,5", "12,34.5", "0,123", "1_000", True, [1], 2**53 + 1])
def test_a_bad_number_is_refused_by_variable_and_record(tmp_path, cell):
    with pytest.raises(DataError, match="record 3, X: "):
        column(tmp_path, [1, 2, cell, 4], dataType="integer")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_large_file_may_have_its_rows_first(tmp_path, encoding):
    (tmp_path / "a.json").write_text(json.dumps({"rows": ROWS * 5000} | HEADER | {"records": 10_000}), encoding)
    assert read(tmp_path / "a.json")["AVAL"] == [1.1, None] * 5000


def test_a_second_dataset_is_not_passed_over(tmp_path):
    (tmp_path / "a.json").write_text(f"{DOCUMENT}\n{DOCUMENT}", "utf-8")
    with pytest.raises(DataError, match="goes on after the end of its dataset"):
        read(tmp_path / "a.json")
