import random
from datetime import date, datetime, time

import pytest
from tests.support.datasets import read, transport_file

from trialsql.errors import DataError
from trialsql.formats.datasets import xpt
from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.formats.datasets.registry import open_dataset


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "test.xpt"
        path.write_bytes(content)
        return path

    return save


def numbers(*hexadecimal, length=8, format=b""):
    rows = [bytes.fromhex(digits).ljust(length, b"\0") for digits in hexadecimal]
    return transport_file([(b"X", False, length, b"", format)], rows)


def texts(*values, length=10, label=b""):
    return transport_file([(b"X", True, length, label, b"")], [value.ljust(length) for value in values])


def test_c25_eight_zero_bytes_are_exactly_zero(saved):
    assert read(saved(numbers("00"))) == {"X": [0.0]}


def test_c26_special_missing_values_keep_their_letters(saved):
    path = saved(numbers("4100", "4110", "2E00", "5F00"))
    assert read(path) == {"X": [None, 1.0, None, None]}
    assert read(path, special_missing=True) == {"X": [None, 1.0, None, None], "X_MISSING": ["A", None, None, "_"]}


def test_c27_windows_bytes_are_read_and_their_places_kept(saved):
    dataset = open_dataset(saved(texts(b"plain", b"Crohn\x92s", "é".encode(), label=b"\xb5g")))
    assert dataset.batches().read_all()["X"].to_pylist() == ["plain", "Crohn’s", "é"]
    assert dataset.variables[0].label == "µg"
    assert (dataset.not_utf8, dataset.not_utf8_labels) == ({"X": [2]}, ["X"])
    assert "X is not UTF-8, first in record 2, and was read as Windows-1252." in dataset.notes


def test_c28_padding_is_not_rows(saved):
    assert read(saved(texts(b"A", b"B", b"C"))) == {"X": ["A", "B", "C"]}


def test_blank_rows_that_padding_cannot_explain_are_kept(saved):
    assert read(saved(texts(b"", b" A", b"", length=80))) == {"X": [None, " A", None]}
    assert read(saved(texts())) == {"X": []}


def test_c30_dates_count_from_1960(saved):
    # 21915 is 0x559B, and 1893456000 is 0x70DBD880.
    assert read(saved(numbers("44559B", "C110", format=b"DATE"))) == {"X": [date(2020, 1, 1), date(1959, 12, 31)]}
    assert read(saved(numbers("4870DBD880", format=b"DATETIME"))) == {"X": [datetime(2020, 1, 1)]}
    assert read(saved(numbers("44559B", format=b"DATE")), sas_dates=False) == {"X": [21915.0]}


def test_a_time_beyond_one_day_makes_its_variable_seconds(saved):
    # 3600 is 0xE10, and 90000 is 0x15F90.
    assert read(saved(numbers("43E10000", format=b"TIME"))) == {"X": [time(1)]}
    assert read(saved(numbers("43E10000", "4515F900", format=b"TIME"))) == {"X": [3600.0, 90000.0]}


def test_a_datetime_with_a_date_format_is_refused_by_place(saved):
    with pytest.raises(DataError, match=r"record 2, X: 1893456000 is not a date.*sas_dates"):
        read(saved(numbers("00", "4870DBD880", format=b"DATE")))


def test_short_numbers_do_not_borrow_their_neighbours_bytes(saved):
    assert read(saved(numbers("4264", "C11800", "2E", "4080", length=3))) == {"X": [100.0, -1.5, None, 0.5]}


def test_a_named_encoding_is_used_and_held_to(saved):
    assert read(saved(texts("頭痛".encode("shift_jis"))), encoding="shift_jis") == {"X": ["頭痛"]}
    with pytest.raises(DataError, match="record 1, X: The value is not utf-8 text"):
        read(saved(texts(b"Crohn\x92s")), encoding="utf-8")


def test_version_8_has_long_names_and_the_same_values(saved):
    variables = [(b"X", True, 10, b"\xb5g", b""), (b"D", False, 8, b"", b"DATE")]
    content = bytearray(transport_file(variables, [b"Crohn\x92s   " + bytes.fromhex("44559B0000000000")]))
    for old, new in zip(
        (b"*LIBRARY ", b"*MEMBER  ", b"*DSCRPTR ", b"*NAMESTR ", b"*OBS     "),
        (b"*LIBV8   ", b"*MEMBV8  ", b"*DSCPTV8 ", b"*NAMSTV8 ", b"*OBSV8   "),
        strict=True,
    ):
        content = content.replace(old, new)
    # A long name stands 88 bytes into its variable's description.
    content[728:760], content[868:900] = b"REPORTED_TERM".ljust(32), b"D".ljust(32)
    assert read(saved(content)) == {"REPORTED_TERM": ["Crohn’s"], "D": [date(2020, 1, 1)]}


def test_rows_keep_their_order_and_numbers_across_blocks(saved, monkeypatch):
    monkeypatch.setattr(xpt, "_BLOCK_BYTES", 70)
    dataset = open_dataset(saved(texts(*(b"%d" % n for n in range(99)), b"\xe9")))
    rows = dataset.batches(records=True).read_all().to_pydict()
    assert rows == {"X": [*map(str, range(99)), "é"], "_record": list(range(1, 101))}
    assert dataset.not_utf8 == {"X": [100]}
    assert (dataset.name, dataset.created) == ("TEST", datetime(2012, 10, 15, 22, 56, 22))


@pytest.mark.parametrize("kept", [10, 400, 700, 880 + 80, 880 + 150])
def test_a_truncated_file_is_refused(saved, kept):
    with pytest.raises(DataError, match=r"test\.xpt: It is cut short"):
        read(saved(texts(*[b"x" * 150] * 4, length=150)[:kept]))


@pytest.mark.parametrize("length", [10, 150])
def test_a_second_dataset_is_not_read_as_rows(saved, length):
    one = texts(b"A", length=length)
    with pytest.raises(DataError, match="several datasets"):
        read(saved(one + one[240:]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"**COMPRESSED** **COMPRESSED**", "PROC CPORT"), (b"PAR1....", "Parquet"), (b"", "empty"), (b"A,B", "not a SAS")],
)
def test_a_mislabelled_file_is_told_for_what_it_is(saved, content, cause):
    with pytest.raises(DataError, match=cause):
        read(saved(content))


def test_a_damaged_file_gives_rows_or_our_own_error(saved):
    variables = [(b"ID", True, 5, b"Id", b"$"), (b"N", False, 4, b"", b"DATE"), (b"T", False, 8, b"", b"TIME")]
    sound = transport_file(variables, [b"ab   " + bytes.fromhex("44559B00") + bytes(8)] * 12)
    chance = random.Random(25)
    outcomes = set()
    for _ in range(1000):
        content = bytearray(sound)
        for _ in range(chance.randint(1, 12)):
            content[chance.randrange(len(content))] = chance.choice([0, 1, 2, 32, 57, 255, chance.randrange(256)])
        try:
            path = saved(content[: chance.choice([None, None, chance.randrange(len(content))])])
            open_dataset(path, ReadOptions(special_missing=True)).batches().read_all().validate(full=True)
            outcomes.add("rows")
        except DataError:
            outcomes.add("error")
    assert outcomes == {"rows", "error"}
