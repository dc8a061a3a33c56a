"""Workbooks and delimited text, as small sheets and as datasets."""

import gzip
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter
from tests.support.datasets import read

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.data.libraries import Library, Location
from trialsql.errors import DataError
from trialsql.formats.containers import compression
from trialsql.formats.containers.sheets import read_sheets, read_table
from trialsql.formats.datasets.registry import open_dataset

KNOWN = {"variable": ["Variable Name"], "order": ["Seq. For Order"]}


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def test_a_header_is_found_under_titles_and_rows_keep_their_numbers(tmp_path):
    rows = [["Variables"], [], [None, " variable_name ", "SEQ FOR ORDER", "Own"], [], [None, " AGE ", 7, "NA"]]
    table = read_table(workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], Spec=rows), KNOWN, ["variable"])
    [row] = table.rows
    assert row.cells == {"variable": "AGE", "order": "7", "Own": "NA"}
    assert (table.sheet.place(row.number), row["absent"]) == ("sheet Spec, row 5", "")


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_is_read_with_any_separator_and_encoding(tmp_path, separator, encoding):
    text = 'Title\r\n\r\nVariable Name@Seq. For Order\r\n"Café, a;b"@ 1\r\nSEX\r\n'.replace("@", separator)
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    rows = read_table(tmp_path / "a.csv", KNOWN).rows
    assert [(row.number, row["variable"], row["order"]) for row in rows] == [(4, "Café, a;b", "1"), (5, "SEX", "")]


def test_quotes_mean_nothing_in_tab_delimited_text_that_does_not_balance_them(tmp_path):
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress(b'A\tB\n"Yes" or no\t1\n'))
    assert read_sheets(tmp_path / "a.txt.gz")[0].rows[1] == (2, ['"Yes" or no', "1"])


@pytest.mark.parametrize(
    ("text", "cause"), [("Other\n1\n", "No row names"), ("Variable,Order\nA,b,1\n", "line 2: It has 3")]
)
def test_a_sheet_that_cannot_be_read_safely_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text, "utf-8")
    with pytest.raises(DataError, match=cause):
        read_table(tmp_path / "a.csv", KNOWN)


def test_a_dataset_from_excel_has_the_types_of_its_variables(tmp_path):
    rows = [
        ["Adverse events"],
        ["SUBJID", "AVAL", "ASTDT", "AESTDTC", "AESER"],
        [1015, 1.234, date(2014, 1, 2), datetime(2014, 1, 2, 8, 30), "NA"],
        [],
        ["007", "2,5", "13/01/2014", 2014, " Y "],
    ]
    path = workbook(tmp_path / "adae.xlsx", Notes=[["Draft"]], Events=rows, Sheet3=[])
    assert read(path) == {
        "SUBJID": ["1015", "007"],
        "AVAL": [1.234, 2.5],
        "ASTDT": [date(2014, 1, 2), date(2014, 1, 13)],
        "AESTDTC": ["2014-01-02T08:30:00", "2014"],
        "AESER": ["NA", "Y"],
    }
    assert any("no leading zeros" in note for note in open_dataset(path).notes)


def test_a_workbook_of_several_tables_is_a_library(tmp_path):
    path = workbook(tmp_path / "raw.xlsx", DM=[["ID", "AGE"], [1, 60]], AE=[["ID", "TERM"], [1, "Rash"]])
    with DuckDBEngine() as engine:
        assert list(Library("raw", Location(str(tmp_path)), engine).skipped) == [path]
        library = Library("raw", Location(str(path)), engine)
        assert library.names == ["ae", "dm"]
        assert library.table("ae").dataset.batches().read_all().to_pydict() == {"ID": [1], "TERM": ["Rash"]}


def test_a_stray_far_cell_is_refused_before_it_fills_memory(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "ID")
        sheet.write("XFD1048576", 1)
    with pytest.raises(DataError, match="span over 30,000,000 cells"):
        read(tmp_path / "a.xlsx")


def test_what_expands_beyond_real_data_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "ALWAYS_ALLOWED_BYTES", 1 << 20)
    blanks = b" " * (8 << 20)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", blanks)
    (tmp_path / "a.dsjc").write_bytes(gzip.compress(blanks))
    for name in ("a.xlsx", "a.dsjc"):
        with pytest.raises(DataError, match="expands to over 300 times"):
            read(tmp_path / name)


def test_a_truncated_workbook_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[["ID"], [1]])
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(DataError, match=r"a\.xlsx: It is cut short"):
        read(path)
