import random
from datetime import date, datetime

import pytest
from tests.support.datasets import read

from trialsql.errors import DataError
from trialsql.formats.datasets.registry import open_dataset

CLEAN = "USUBJID,AETERM,AVAL,ASTDT\n001,Café,1.5,2014-01-31\n2,NA,,2014-02-01\n"
EXPECTED = {
    "USUBJID": ["001", "2"],
    "AETERM": ["Café", "NA"],
    "AVAL": [1.5, None],
    "ASTDT": [date(2014, 1, 31), date(2014, 2, 1)],
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "adae.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def dated(first, second):
    return CLEAN.replace("2014-01-31", first).replace("2014-02-01", second)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,,\n", ",\n")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Adverse events, draft\n\n" + CLEAN,
        "Adverse events,,,\nExported,2024-01-01,,\n" + CLEAN,
        CLEAN + CLEAN.splitlines()[0],
        CLEAN.replace("Café", ' "Café" '),
        CLEAN.replace(",,", ",.,"),
        dated("31/01/2014", "01/02/2014"),
        dated("1/31/2014", "2/1/2014"),
        dated("31JAN2014", "01-Feb-2014"),
        dated('"January 31, 2014"', "2014/2/1"),
    ],
)
def test_however_it_was_saved_it_reads_the_same(saved, content):
    assert read(saved(content)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("T", ["2081", "-1.25", "1e3", "1.5E-07"], [2081.0, -1.25, 1000.0, 1.5e-7]),
        ("T", ["1.234", "2"], [1.234, 2.0]),
        ("T", ['"1,234.5"', '"2,000"'], [1234.5, 2000.0]),
        ("T", ['"1.234,5"', "2.000"], [1234.5, 2000.0]),
        ("T", ["1", "NA"], ["1", "NA"]),
        ("CODE", ["007", "10"], ["007", "10"]),
        ("CODE", ["12345678901234567", "1"], ["12345678901234567", "1"]),
        ("CODE", ["10-01-01", "10-01-02"], ["10-01-01", "10-01-02"]),
        ("SUBJID", ["1015", "1023"], ["1015", "1023"]),
        ("LBORRES", ["1.50", "2"], ["1.50", "2"]),
        ("AESTDTC", ["2014-01-02", "2014-01-03"], ["2014-01-02", "2014-01-03"]),
        ("STEROID", ["0", "1"], [0.0, 1.0]),
        ("ADTM", ["02JAN2014:13:05:00", "2014-01-02"], [datetime(2014, 1, 2, 13, 5), datetime(2014, 1, 2)]),
        (
            "ADTM",
            ["1/13/2014 12:05 AM", "1/2/2014 1:05 PM"],
            [datetime(2014, 1, 13, 0, 5), datetime(2014, 1, 2, 13, 5)],
        ),
        ("DONE", ["TRUE", "false"], [True, False]),
        ("AETERM", ['"two\nlines"', '"say ""ah"""', '5" wound'], ["two\nlines", 'say "ah"', '5" wound']),
    ],
)
def test_a_columns_type_follows_its_name_and_all_its_values(saved, name, cells, expected):
    assert read(saved(f"ID,{name}\n" + "".join(f"1,{cell}\n" for cell in cells)))[name] == expected


def test_the_last_value_can_make_a_column_text_and_a_note_names_it(saved):
    dataset = open_dataset(saved("ID,DOSE\n" + "".join(f"1,{n}\n" for n in range(3000)) + "1,5\n1,6\n1,<5\n"))
    assert dataset.variables[1].kind == "text"
    assert dataset.notes == ["DOSE was read as text, because it holds <5."]


def test_an_empty_column_has_the_type_that_its_name_implies(saved):
    dataset = open_dataset(saved("USUBJID,ADT,AESEQ,AESER\n1,,,\n"))
    assert [variable.kind for variable in dataset.variables] == ["text", "date", "number", "text"]


def test_na_among_numbers_is_missing_only_from_r_or_on_request(saved):
    assert read(saved('"","T","LAB"\n"1",5,"NA"\n"2",NA,"K"\n')) == {
        "COLUMN1": [1, 2],
        "T": [5, None],
        "LAB": ["NA", "K"],
    }
    assert read(saved("ID,T\n1,5\n2,NA\n"), missing=("NA",))["T"] == [5, None]


def test_special_missing_values_keep_their_letters(saved):
    rows = read(saved("USUBJID,AVAL\n1,.A\n2,.\n3,4\n"), special_missing=True)
    assert (rows["AVAL"], rows["AVAL_MISSING"]) == ([None, None, 4], ["A", None, None])


@pytest.mark.parametrize(
    ("content", "cause", "options", "value"),
    [
        ("ID,X\n1,01/02/2024\n", "record 1, X: 01/02/2024 could have its day", {"date_order": "dmy"}, date(2024, 2, 1)),
        ("ID,X\n1,01/02/2024\n", "date_order", {"date_order": "mdy"}, date(2024, 1, 2)),
        ("ID;X\n1;1.234\n", "1.234 could have decimals or thousands", {"decimal": ","}, 1234),
        ("ID;X\n1;1,234\n", "1,234 could have decimals or thousands", {"decimal": ","}, 1.234),
        ("ID;X\n1,5;1.234\n", "1.234 could have decimals or thousands", {"decimal": ","}, 1234),
        ('ID,X\n1,"1,234"\n', "1,234 could have decimals or thousands", {"decimal": "."}, 1234),
        ("ID,X\n1,2024-02-30\n", "2024-02-30 is not a date", {"text": ("x",)}, "2024-02-30"),
    ],
)
def test_what_is_unclear_is_refused_until_an_option_settles_it(saved, content, cause, options, value):
    with pytest.raises(DataError, match=cause):
        read(saved(content))
    assert read(saved(content), **options)["X"] == [value]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN + "3,Rash", "line 4: It has 2 values, but the header has 4"),
        (CLEAN + "3,Rash, mild,1,2014-01-01\n", "line 4: It has 5 values"),
        ('A,B\n1,x\n2,"open\n3,y\n', "line 3: A quoted value does not end"),
        ("1,2081,0\n1,1602,0\n", "line 1: 1 stands where a name should"),
        ("A,a\n1,2\n", "A is used twice"),
        (CLEAN + "Total,,1.5,\n", "line of totals"),
        (CLEAN.replace("\n", "\n,,kg,\n", 1), "units or labels, with kg under AVAL"),
        (CLEAN.replace("\n", "\n-,-,(mg/dL),yyyy-mm-dd\n", 1), "units or labels"),
        (CLEAN.replace("\n", "\nUnique Subject Identifier,Term,Value,Start\n", 1), "units or labels"),
        ("ID,ADT\n1,02JAN14\n", "year needs four digits"),
        ("ID,ADT\n1,13/01/2014\n2,01/13/2014\n", "has its month first, but 13/01/2014"),
        (b"PK\x03\x04", "Excel workbook"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        ("\n", "empty"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(saved, content, cause):
    with pytest.raises(DataError, match=cause):
        read(saved(content))


@pytest.mark.parametrize(
    ("content", "is_noted"),
    [
        ("T,Status\ndays,\n5,1\n", True),
        ("USUBJID,AVAL\nS-1,high\nS-2,5\n", True),
        ("rule,usubjid,value\nno-label,,AGE\nnegative,S-2,-5\n", True),
        ("USUBJID,AVAL\nS-1,<5\nS-2,5\n", False),
        ("USUBJID,AGE,AVAL\n,61,high\nS-2,70,5\n", False),
    ],
)
def test_a_first_row_that_may_be_units_or_a_record_is_kept(saved, content, is_noted):
    dataset = open_dataset(saved(content))
    assert dataset.row_count == 2
    assert any("units or labels" in note for note in dataset.notes) == is_noted


def test_encodings_are_named_or_noted(saved):
    assert read(saved("ID,T\n1,頭痛\n".encode("shift_jis")), encoding="shift_jis")["T"] == ["頭痛"]
    assert open_dataset(saved(b"ID,T\n1,a\n2,Crohn\x92s\n")).not_utf8 == {"T": [2]}


def test_any_text_gives_rows_or_our_own_error(saved):
    pieces = [
        *'\n\n\n,,,;"" .-1A',
        "NA",
        "ADT",
        "1,5",
        "1.234",
        "01/02/2024",
        "2014-01-02",
        "12:30",
        "é",
        "1e400",
        "\r",
    ]
    chance = random.Random(10)
    outcomes = set()
    for _ in range(600):
        try:
            read(
                saved(
                    chance.choice(["", "A,B\n", "A;B\n", "X\n"])
                    + "".join(chance.choices(pieces, k=chance.randint(1, 9)))
                )
            )
            outcomes.add("rows")
        except DataError:
            outcomes.add("error")
    assert outcomes == {"rows", "error"}


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("term", ["Rash", 'a ""b"",NA,\nNA'], ids=["plain", "quotes and lines"])
@pytest.mark.parametrize("header", ['"USUBJID"|"ARM"|"AETOXGR"|"T"', "USUBJID|ARM|AETOXGR|T"])
def test_a_bare_na_is_missing_where_text_is_quoted(saved, separator, term, header):
    content = f'{header}\r\n"S1"|NA|NA|"{term}"\r\n"S2"|"NA"|3|NA\r\nNA|NA|NA|NA\r\n'.replace("|", separator)
    assert read(saved(content.encode())) == {
        "USUBJID": ["S1", "S2", None],
        "ARM": [None, "NA", None],
        "AETOXGR": [None, "3", None],
        "T": [term.replace('""', '"'), None, None],
    }


def test_a_bare_na_is_text_among_other_bare_words(saved):
    rows = read(saved('"LBTESTCD","AVAL"\nNA,140\nK,NA\n'))
    assert rows == {"LBTESTCD": ["NA", "K"], "AVAL": [140, None]}


def test_na_as_text_is_noted_when_it_is_also_among_numbers(saved):
    notes = open_dataset(saved("ARM,AVAL\nNA,1\nPlacebo,NA\n")).notes
    assert "NA in ARM was read as text. If that means missing, set `missing: [NA]` on the library." in notes


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("AETOXGR", ["3", ".", ".U", "NA", "nan"], ["3", None, None, None, None]),
        ("ATOXGR", ["3.0", "", "-1.0", "0.0", "2.5"], ["3", None, "-1", "0", "2.5"]),
        ("AESEV", ["MILD", ".", "NaN"], ["MILD", None, None]),
        ("SUBJID", ["1015.0", "", "1020.0"], ["1015", None, "1020"]),
        ("AESPID", ["1.0", "1.1"], ["1.0", "1.1"]),
        ("LBORRES", ["3.0", "."], ["3.0", "."]),
    ],
)
def test_grades_and_codes_are_the_same_from_sas_and_pandas(saved, name, cells, expected):
    path = saved(f"N,{name}\n" + "".join(f"1,{cell}\n" for cell in cells))
    assert read(path)[name] == expected
    assert read(path, text=(name,))[name] == [cell or None for cell in cells]


def test_a_datetime_with_a_zone_is_given_in_utc(saved):
    rows = read(saved("N,ADTM\n1,2020-01-01 23:00:00-05:00\n2,2020-01-02T04:00:00Z\n3,2020-01-02T09:30+0530\n"))
    assert rows["ADTM"] == [datetime(2020, 1, 2, 4)] * 3


@pytest.mark.parametrize("rest", [b"", b"ash\n3,Rash\n"])
def test_lines_that_were_zeroed_are_refused(saved, rest):
    with pytest.raises(DataError, match="line 1002: It is damaged"):
        read(saved(b"ID,T\n" + b"1,Rash\n" * 1000 + b"2,R" + bytes(700) + rest))
