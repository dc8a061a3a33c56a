import random
import struct
from datetime import date, datetime, time

import pyreadstat
import pytest
from tests.support.datasets import read, transport_file, version_8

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


def test_eight_zero_bytes_are_exactly_zero(saved):
    assert read(saved(numbers("00"))) == {"X": [0.0]}


def test_special_missing_values_keep_their_letters(saved):
    path = saved(numbers("4100", "4110", "2E00", "5F00"))
    assert read(path) == {"X": [None, 1.0, None, None]}
    assert read(path, special_missing=True) == {"X": [None, 1.0, None, None], "X_MISSING": ["A", None, None, "_"]}


def test_windows_bytes_are_read_and_their_places_kept(saved):
    dataset = open_dataset(saved(texts(b"plain", b"Crohn\x92s", "é".encode(), label=b"\xb5g")))
    assert dataset.batches().read_all()["X"].to_pylist() == ["plain", "Crohn’s", "é"]
    assert dataset.variables[0].label == "µg"
    assert (dataset.not_utf8, dataset.not_utf8_labels) == ({"X": [2]}, ["X"])
    assert "X is not UTF-8, first in record 2, and was read as Windows-1252." in dataset.notes


def test_padding_is_not_rows(saved):
    assert read(saved(texts(b"A", b"B", b"C"))) == {"X": ["A", "B", "C"]}


def test_blank_rows_that_padding_cannot_explain_are_kept(saved):
    assert read(saved(texts(b"", b" A", b"", length=80))) == {"X": [None, " A", None]}
    assert read(saved(texts())) == {"X": []}


def test_dates_count_from_1960(saved):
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
    content = transport_file(variables, [b"Crohn\x92s   " + bytes.fromhex("44559B0000000000")])
    path = saved(version_8(content, [b"REPORTED_TERM", b"D"]))
    assert read(path) == {"REPORTED_TERM": ["Crohn’s"], "D": [date(2020, 1, 1)]}


@pytest.mark.parametrize(
    ("header", "entry", "value"),
    [
        (b"LABELV8", struct.pack(">3H", 1, 1, 90) + b"X" + b"L" * 90, 21915),
        (b"LABELV9", struct.pack(">5H", 1, 1, 90, 11, 0) + b"X" + b"L" * 90 + b"NLDATEMDL9.", date(2020, 1, 1)),
    ],
    ids=["labels", "formats"],
)
def test_version_8_has_long_labels_and_formats(saved, header, entry, value):
    path = saved(version_8(numbers("44559B"), [b"X"], labels=entry, labels_header=header))
    assert open_dataset(path).variables[0].label == "L" * 90
    assert pyreadstat.read_xport(path, output_format="dict")[1].column_labels == ["L" * 90]
    assert read(path) == {"X": [value]}


def test_version_8_keeps_to_its_count_of_records(saved):
    assert read(saved(version_8(texts(b"A", b"", b""), [b"X"], records=2))) == {"X": ["A", None]}
    whole = version_8(texts(*[b"A"] * 100, length=80), [b"X"], records=100)
    with pytest.raises(DataError, match=r"cut short.* 74 whole records of 100"):
        read(saved(whole[: -26 * 80]))
    with pytest.raises(DataError, match="goes on after the 100 records"):
        read(saved(whole + b"B" * 80))


@pytest.mark.parametrize("records", [None, 100])
def test_version_8_is_refused_if_it_is_cut_or_has_a_second_dataset(saved, records):
    whole = version_8(times(100), [b"ID", b"AVAL", b"CNSR"], records=records)
    with pytest.raises(DataError, match="cut short"):
        read(saved(whole[: -8 * 80]))
    for second in (whole, whole[240:]):
        with pytest.raises(DataError, match="several datasets"):
            read(saved(whole + second))


ONE = bytes.fromhex("4110000000000000")


def times(count, *, id_length=8, padding=b" ", id_is_text=True):
    variables = [(b"ID", id_is_text, id_length, b"", b""), (b"AVAL", False, 8, b"", b""), (b"CNSR", False, 8, b"", b"")]
    ids = [(b"S%d" % number).ljust(id_length) if id_is_text else ONE for number in range(count)]
    return transport_file(variables, [id + ONE + bytes(8) for id in ids], padding=padding)


@pytest.mark.parametrize("count", range(1, 11))
@pytest.mark.parametrize(("id_length", "id_is_text"), [(8, True), (4, True), (100, True), (8, False)])
def test_padding_of_zero_bytes_is_not_rows(saved, count, id_length, id_is_text):
    path = saved(times(count, id_length=id_length, id_is_text=id_is_text, padding=b"\0"))
    if id_is_text or 24 * count % 80 not in (8, 32, 56):
        assert read(path)["AVAL"] == [1] * count
    else:
        assert "They were read as records" in open_dataset(path).notes[0]


def test_zeros_that_fill_the_last_card_are_numbers(saved):
    assert read(saved(numbers("4110", *["00"] * 99))) == {"X": [1] + [0] * 99}


@pytest.mark.parametrize("filler", [b"\0", b" ", b"\xff"])
@pytest.mark.parametrize(("start", "end"), [(-2400, None), (-3000, -2000)])
@pytest.mark.parametrize("id_is_text", [True, False])
def test_records_that_were_wiped_are_refused(saved, filler, start, end, id_is_text):
    content = bytearray(times(200, id_is_text=id_is_text))
    content[start:end] = filler * len(content[start:end])
    with pytest.raises(DataError, match=f"damaged: record {200 + start // 24 + 1} of"):
        read(saved(content))


def test_one_zeroed_sector_of_a_wide_record_is_refused(saved):
    content = bytearray(times(3, id_length=1984))
    content[-3000:-2488] = bytes(512)
    with pytest.raises(DataError, match="damaged: record 2 of 3"):
        read(saved(content))


def test_text_may_be_padded_with_zero_bytes(saved):
    rows = [term.ljust(200, b"\0") + ONE for term in (b"A", b"", b"C")]
    path = saved(transport_file([(b"T", True, 200, b"", b""), (b"N", False, 8, b"", b"")], rows))
    assert read(path)["T"] == ["A", None, "C"]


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
