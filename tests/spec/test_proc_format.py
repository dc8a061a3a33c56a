"""Expectations follow SAS's documentation of values and ranges in PROC FORMAT."""

from datetime import date, time

import pytest
from tests.support.cells import cells
from tests.support.studies import write_library

import trialsql
from trialsql import SpecError
from trialsql.data.value_format import Range
from trialsql.data.variable import Variable
from trialsql.spec.macro.proc_format import read_statement


def typed(statement, kind="number", **about):
    found = read_statement(statement)[1].for_variable(Variable("X", kind, **about))
    return {entry.label: [*entry.values, *entry.ranges] for entry in found.entries}


def test_a_shared_end_goes_to_the_first_range():
    assert typed("value x low-0='Out' 0-18='In' 18-high='Out'") == {
        "Out": [Range(None, 0), Range(18, None, excludes_low=True)],
        "In": [Range(0, 18, excludes_low=True)],
    }
    assert typed("value x (notsorted) 9-20='B' 0-9='A'") == {"B": [Range(9, 20)], "A": [Range(0, 9, False, True)]}
    assert typed("value x 0='None' 0-5='Few'") == {"None": [0], "Few": [Range(0, 5, excludes_low=True)]}


def test_ends_take_the_kind_of_the_variable():
    assert typed("value x low-21919='Early' '06JAN2020'd='Day' 21920.5-high='Late'", "date") == {
        "Early": [Range(None, date(2020, 1, 5))],
        "Day": [date(2020, 1, 6)],
        "Late": [Range(date(2020, 1, 7), None)],
    }
    assert typed("value x '12:00't-86400='PM'", "time") == {"PM": [Range(time(12), None)]}


@pytest.mark.parametrize(
    ("statement", "label"),
    [
        ("value x low-5='A'", None),
        ("value $x low-'M'='A'", "A"),
        ("value $x '.'='A'", None),
        ("value x .-5='A'", "A"),
        ("value x ._-.z='None' 1='A'", "None"),
        ("value x ., .a='None' 1='A'", "None"),
    ],
)
def test_which_label_the_missing_value_has(statement, label):
    assert read_statement(statement)[1].missing_label == label


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("value x 0-10='A' 5-20='B'", "0-10 and 5-20 overlap"),
        ("value x 0-10='A' 5='B'", "0-10 and 5 overlap"),
        ("value x 1='A' 1.0='B'", "overlap"),
        ("value $x 'a'='A' 'a '='B'", "overlap"),
        ("value x 9-20='B' 0-9='A'", "share an end"),
        ("value x 9-1='A'", "9-1 is empty"),
        ("value x other='A' other='B'", "OTHER is given twice"),
        ("value $x 'MILD'=Mild event 'SEVERE'=Severe event 'MODERATE'=Moderate", "cannot be read at `event"),
        ("value $x 'A'='One' 'more' 'B'='Two'", "cannot be read at `'more'"),
        ("value x 1=best8. 2='B'", "cannot be read at `best8."),
        ("value x (fuzz=.5) 1='A'", "FUZZ=.5"),
        ("value x (default=3) 1='Mild'", "DEFAULT=3"),
        ("value x .a='Not done' 1='A'", "special missing value .a"),
        ("value $x '1'-'10'='A'", "X is number, but its format has ranges of text"),
    ],
)
def test_what_sas_would_read_otherwise_is_refused(statement, message):
    with pytest.raises(SpecError, match=message):
        typed(statement)


def test_a_range_of_numbers_is_not_applied_to_text():
    with pytest.raises(SpecError, match="ranges of numbers"):
        typed("value x 1-2='Low'", "text")


def test_dates_are_not_applied_to_numbers_of_unknown_epoch():
    with pytest.raises(SpecError, match="Excel and SAS count differently"):
        typed("value x low-'01MAR2020'd='Early'", epoch_unknown=True)


def run(folder, statement, level):
    days = [date(2020, 1, 5), date(2020, 1, 6), date(2020, 1, 7)]
    ids = ["1", "2", "3"]
    adsl = {"USUBJID": ids, "SAFFL": ["Y"] * 3, "TRT01A": ["A"] * 3}
    write_library(folder / "adam", adsl=adsl, adae={"USUBJID": ids, "ASTDT": days, "ASTDY": [0, 18, 18]})
    call = f"%FREQSUBJ1(TableID=a, Indata=adam.adae, Where=1, Analvar={level})"
    (folder / "t.sas").write_text(f"libname adam 'adam'; proc format; {statement}; run; {call}")
    return [(cell["label"], cell["n"]) for cell in cells(trialsql.run(folder / "t.sas"), column_label="A", depth=1)]


def test_a_table_counts_a_shared_end_in_the_first_range(tmp_path):
    statement = "value x low-0='Out' 0-18='In' 18-high='Out'"
    assert run(tmp_path, statement, "ASTDY@preloadfmt=x.") == [("Out", 1), ("In", 2)]


@pytest.mark.parametrize(
    ("ranges", "counts"),
    [("low-<0='A' 0-<18='B' 18-high='C'", [0, 1, 2]), ("18<-high='C' 0<-18='B' low-0='A'", [1, 2, 0])],
)
def test_a_table_honours_open_and_closed_ends(tmp_path, ranges, counts):
    found = run(tmp_path, f"value x {ranges}", "ASTDY@preloadfmt=x.")
    assert sorted(found) == list(zip("ABC", counts, strict=True))


def test_a_table_counts_dates_in_ranges_of_day_numbers(tmp_path):
    statement = "value x low-21919='Early' 21920-high='Late'"
    assert run(tmp_path, statement, "ASTDT@preloadfmt=x.") == [("Early", 1), ("Late", 2)]


@pytest.mark.parametrize(
    ("statement", "message"), [("picture x low-high='99'", "PICTURE"), ("value x 0-18='Early'", "would cut `Early`")]
)
def test_a_picture_or_a_short_width_is_refused_when_used(tmp_path, statement, message):
    with pytest.raises(SpecError, match=message):
        run(tmp_path, statement, "ASTDY@preloadfmt=x3.")
