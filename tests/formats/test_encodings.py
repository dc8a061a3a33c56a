"""Declared encodings, and text that was cut in the middle of a character."""

import pytest
from tests.support.datasets import read, transport_file
from tests.support.outside import shared

from trialsql.errors import DataError
from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.formats.datasets.registry import open_dataset

TERM = b"Upper respiratory tract infections"


def sas_dataset(tmp_path, code, term):
    """A real file, with the number of another encoding in its header and another term in its records."""
    content = bytearray(shared("data/sas/xportr/adae.sas7bdat").read_bytes().replace(TERM, term.ljust(len(TERM))))
    content[70] = code
    (tmp_path / "adae.sas7bdat").write_bytes(content)
    return tmp_path / "adae.sas7bdat"


def first_term(path):
    return open_dataset(path).batches(["AEDECOD"]).read_all()[0][0].as_py()


def transport(tmp_path, values, length, label=b"", **options):
    path = tmp_path / "ae.xpt"
    path.write_bytes(transport_file([(b"T", True, length, label, b"")], [value.ljust(length) for value in values]))
    return open_dataset(path, ReadOptions(**options))


@pytest.mark.parametrize(
    ("code", "codec", "term"),
    [
        (126, "gbk", "头痛"),
        (123, "big5", "頭痛"),
        (138, "shift_jis", "頭痛"),
        (134, "euc_jp", "頭痛"),
        (167, "iso2022_jp", "頭痛"),
        (140, "euc_kr", "두통"),
        (61, "cp1251", "Боль"),
        (246, "mac_cyrillic", "Боль"),
        (40, "iso8859_15", "Œdème"),
        (69, "mac_roman", "Œdème"),
        (20, "cp1252", "Œdème"),
    ],
)
def test_a_sas_dataset_is_read_in_the_encoding_that_it_declares(tmp_path, code, codec, term):
    assert first_term(sas_dataset(tmp_path, code, term.encode(codec))) == term


@pytest.mark.parametrize("code", [126, 119, 73])
def test_text_that_is_not_in_the_declared_encoding_is_refused(tmp_path, code):
    with pytest.raises(DataError, match="Set the library's `encoding`"):
        first_term(sas_dataset(tmp_path, code, b"\xff\xff pain"))


@pytest.mark.parametrize(("code", "codec"), [(20, "utf-8"), (126, "gbk"), (138, "shift_jis")])
def test_a_sas_dataset_keeps_the_characters_before_a_cut(tmp_path, code, codec):
    assert first_term(sas_dataset(tmp_path, code, "頭痛".encode(codec)[:-1])) == "頭"


def test_a_sas_dataset_with_zeroed_records_is_refused(tmp_path):
    content = bytearray(shared("data/sas/xportr/adsl.sas7bdat").read_bytes())
    start = content.index(b"987650.000001") + 400
    content[start : start + 1024] = bytes(1024)
    (tmp_path / "adsl.sas7bdat").write_bytes(content)
    with pytest.raises(DataError, match=r"record \d has zero bytes"):
        open_dataset(tmp_path / "adsl.sas7bdat").batches(["AGE"]).read_all()


@pytest.mark.parametrize(
    ("values", "length", "encoding", "expected"),
    [
        (["頭痛".encode()[:5]], 5, None, ["頭"]),
        (["頭痛".encode()[:4]], 10, None, ["頭"]),
        (["頭痛".encode()[:5]], 5, "utf-8", ["頭"]),
        (["頭痛".encode("shift_jis")[:3]], 3, "shift_jis", ["頭"]),
        (["abc 頭".encode()[:6]], 6, None, ["abc"]),
        (["Café".encode()[:4], "é".encode()], 4, None, ["Caf", "é"]),
    ],
)
def test_a_value_keeps_the_characters_before_a_cut(tmp_path, values, length, encoding, expected):
    dataset = transport(tmp_path, values, length, encoding=encoding)
    assert dataset.batches().read_all()["T"].to_pylist() == expected
    assert dataset.notes == ["T ends part-way through a character, first in record 1, and that character was dropped."]


def test_a_last_windows_letter_is_not_taken_for_a_cut(tmp_path):
    assert transport(tmp_path, [b"Caf\xe9"], 4).batches().read_all()["T"].to_pylist() == ["Café"]


def test_labels_and_csv_keep_the_characters_before_a_cut(tmp_path):
    assert transport(tmp_path, [b"A"], 1, label=("頭" * 14).encode()[:40]).variables[0].label == "頭" * 13
    (tmp_path / "ae.csv").write_bytes(b"T,N\n" + "頭痛".encode()[:5] + b",1\n")
    assert read(tmp_path / "ae.csv")["T"] == ["頭"]


def test_an_encoding_made_of_ascii_bytes_is_decoded(tmp_path):
    dataset = transport(tmp_path, ["頭痛".encode("iso2022_jp")], 20, encoding="iso2022_jp")
    assert dataset.batches().read_all()["T"].to_pylist() == ["頭痛"]
