import json
import random
from datetime import date, datetime, time

import jsonschema
import pyarrow as pa
import pyreadstat
import pytest
from python_calamine import CalamineWorkbook
from tests.support.datasets import read
from tests.support.outside import shared

from trialsql.errors import DataError
from trialsql.formats.datasets.registry import open_dataset
from trialsql.formats.writers import WRITERS, write_dataset

COLUMNS = {
    "USUBJID": ["007", "01-002", "3"],
    "AETERM": ['Crohn’s, "mild"', "NA", None],
    "NOTE": ["=1+1", "two\nlines", "頭痛"],
    "AVAL": [0.1, None, -12345678901.0],
    "ADT": [date(2020, 1, 1), date(1899, 12, 31), None],
    "ADTM": [datetime(2014, 3, 26, 16, 14), None, datetime(1959, 12, 31, 23, 59, 59, 500000)],
    "ATM": [time(0), time(23, 59, 1), None],
    "AESTDTC": ["2014-01-02", "2014", None],
}


def write(path, columns, **about):
    return write_dataset(pa.table(columns), path, **about)


@pytest.mark.parametrize("suffix", WRITERS)
def test_one_dataset_reads_the_same_from_every_format(tmp_path, suffix):
    path = tmp_path / "é dir" / f"adae{suffix}"
    assert write(path, COLUMNS, labels={"aval": "Value in µg"}) == []
    assert read(path) == COLUMNS
    assert open_dataset(path).variables[3].label == ("" if suffix == ".csv" else "Value in µg")
    assert read(path, special_missing=True)["AVAL_MISSING"] == [None] * 3


@pytest.mark.parametrize("suffix", WRITERS)
def test_no_rows_still_give_the_variables(tmp_path, suffix):
    write_dataset(pa.table(COLUMNS).slice(0, 0), tmp_path / f"adae{suffix}")
    assert read(tmp_path / f"adae{suffix}") == {name: [] for name in COLUMNS}


@pytest.mark.parametrize("suffix", WRITERS)
def test_the_same_rows_give_the_same_bytes(tmp_path, suffix):
    paths = [tmp_path / folder / f"adae{suffix}" for folder in "ab"]
    for path in paths:
        write(path, COLUMNS, created=datetime(2020, 1, 1))
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_our_own_workbook_keeps_a_leading_blank_with_a_note(tmp_path):
    write(tmp_path / "relrec.xlsx", {"IDVAR": ["AESEQ", "AESEQ"], "IDVARVAL": ["   2", "3"]})
    assert read(tmp_path / "relrec.xlsx")["IDVARVAL"] == ["   2", "3"]
    [note] = open_dataset(tmp_path / "relrec.xlsx").notes
    assert "IDVARVAL start with a blank" in note


def test_pyreadstat_reads_our_transport_file(tmp_path):
    write(tmp_path / "adae.xpt", COLUMNS, labels={"AVAL": "Value"}, label="Events")
    rows, header = pyreadstat.read_xport(tmp_path / "adae.xpt", output_format="dict", disable_datetime_conversion=True)
    assert (header.table_name, header.file_label, header.column_names_to_labels["AVAL"]) == ("ADAE", "Events", "Value")
    assert (rows["ADT"][0], rows["ADTM"][0], rows["ATM"][1]) == (21915, 1711469640, 86341)
    assert header.original_variable_types["ADT"].startswith("DATE9")
    assert rows["NOTE"] == COLUMNS["NOTE"]


def test_every_double_in_range_survives_a_transport_file(tmp_path):
    chance = random.Random(30)
    numbers = [0.0, 1.0, 16.0, 1 / 16, *(chance.uniform(-1, 1) * 10 ** chance.randint(-70, 70) for _ in range(2000))]
    write(tmp_path / "x.xpt", {"X": numbers})
    assert pyreadstat.read_xport(tmp_path / "x.xpt", output_format="dict")[0] == {"X": numbers}
    assert read(tmp_path / "x.xpt") == {"X": numbers}


def test_blank_last_rows_bring_a_warning(tmp_path):
    [warning] = write(tmp_path / "x.xpt", {"X": ["A", "", None]})
    assert "fewer than 3 records" in warning


def test_limits_are_bytes_and_nothing_is_cut(tmp_path):
    path = tmp_path / "x.xpt"
    write(path, {"X": ["x" * 198 + "±"]}, labels={"X": "x" * 38 + "é"})
    earlier = path.read_bytes()
    with pytest.raises(DataError) as refused:
        write(path, {"X": ["a", "x" * 199 + "±"], "NINECHARS": [1, 2], "A B": [1e300, 1]}, labels={"X": "x" * 39 + "é"})
    for cause in (
        "label of X is 41 bytes",
        "record 2, X: The value is 201 bytes",
        "NINECHARS is 9",
        "A B is not",
        "range",
    ):
        assert cause in str(refused.value)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [earlier]


def test_dataset_json_meets_its_schema(tmp_path):
    write(tmp_path / "adae.json", COLUMNS | {"FLAG": [True, False, None], "N": [1, 2, 3]})
    document = json.loads((tmp_path / "adae.json").read_text("utf-8"))
    jsonschema.validate(document, json.loads(shared("data/dataset_json/1.1/dataset.schema.json").read_text("utf-8")))
    assert document["rows"][0][3:] == [0.1, "2020-01-01", "2014-03-26T16:14:00", "00:00:00", "2014-01-02", True, 1]


def test_a_formula_stays_text_in_excel(tmp_path):
    write(tmp_path / "x.xlsx", {"=A1": ["=1+1", "{=1}"]})
    assert CalamineWorkbook.from_path(tmp_path / "x.xlsx").get_sheet_by_index(0).to_python() == [
        ["=A1"],
        ["=1+1"],
        ["{=1}"],
    ]


@pytest.mark.parametrize(
    ("name", "columns", "cause"),
    [
        ("x.json", {"X": [float("inf")]}, "record 1, X: The value is infinite"),
        ("x.xpt", {"X": [2**53 + 1]}, "too large"),
        ("x.xlsx", {"X": ["x" * 32_768]}, "32,767"),
        ("x.csv", {"X": [1], "x": [2]}, "2 columns are named X"),
        ("x.parquet", {"X": [[1]]}, "cannot hold X"),
        ("x.sas7bdat", {"X": [1]}, "cannot be written"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, columns, cause):
    with pytest.raises(DataError, match=cause):
        write(tmp_path / name, columns)
    assert not list(tmp_path.iterdir())
