"""Tidies the text columns of CSV and Excel files, where programs write numbers and missing values their own ways."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.formats.datasets.dataset import Dataset

# CDISC variables that are text, however much their values look like numbers or dates.
IDENTIFIERS = re.compile(
    r"R?U?SUBJID|(STUDY|SITE|INV|POOL|AP|SPDEV|REL|ST|SPTOB)ID|SITEGR\d+|..(SPID|GRPID|REFID|RECID|LNKID|LNKGRP)"
    r"|PARAMCD|(ACT)?ARMCD|ETCD"
)
GRADES = re.compile(r".*TOXGR")
# These keep every character that was recorded.
VERBATIM = re.compile(
    r".*(DTC|ORRES|STRESC)|..(ORNRLO|ORNRHI|STNRC|TESTCD|DOSTXT|LOT)|IDVARVAL|QVAL|TSVAL(CD|\d*)|TSVCDVER|AVALC|BASEC"
)

_MISSING = pa.array([".", "NaN", "nan"])
_MISSING_GRADE = pa.array([*_MISSING.to_pylist(), *(f".{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ_")])
_NA = pa.array(["NA"])


def is_cdisc_text(name: str) -> bool:
    return any(names.fullmatch(name.upper()) for names in (IDENTIFIERS, GRADES, VERBATIM))


class TextColumn:
    """Finds and undoes the marks that other programs leave in a column of text.

    SAS writes a missing number as a point. pandas writes 3 as 3.0 in a column that has a missing value.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._is_grade = bool(GRADES.fullmatch(name.upper()))
        self._is_verbatim = bool(VERBATIM.fullmatch(name.upper()))
        self._missing = _MISSING_GRADE if self._is_grade else _MISSING
        self._missing_seen: str | None = None
        self._is_whole_identifier = bool(IDENTIFIERS.fullmatch(name.upper()))
        self._zero_decimal_seen: str | None = None
        self.has_na = False

    def see(self, cells: pa.Array) -> None:
        self.has_na = self.has_na or pc.index(cells, "NA").as_py() >= 0
        if self._is_verbatim:
            return
        is_missing = pc.is_in(cells, self._missing)
        self._missing_seen = self._missing_seen or _first(cells, is_missing)
        if self._is_grade or self._is_whole_identifier:
            filled = cells.filter(pc.invert(is_missing)).drop_null()
            has_zero = pc.match_substring_regex(filled, r"^-?\d+[.,]0+$" if self._is_grade else r"^[1-9]\d*\.0$")
            self._is_whole_identifier &= has_zero.false_count == 0
            self._zero_decimal_seen = self._zero_decimal_seen or _first(filled, has_zero)

    def tidy(self, dataset: Dataset, cells: pa.Array, *, na_is_text: bool) -> pa.Array:
        """The cells without those marks. `na_is_text` says that the file has its own way to write a missing value."""
        if self._missing_seen:
            dataset.note(f"In {self._name}, {self._missing_seen!r} was read as missing.")
            cells = pc.if_else(pc.is_in(cells, self._missing), None, cells)
        if self._is_grade and self.has_na and not na_is_text:
            dataset.note(f"In {self._name}, 'NA' was read as missing.")
            cells = pc.if_else(pc.is_in(cells, _NA), None, cells)
        if self._zero_decimal_seen and (self._is_grade or self._is_whole_identifier):
            dataset.note(f"In {self._name}, whole numbers such as {self._zero_decimal_seen} lost their decimals.")
            cells = pc.replace_substring_regex(cells, r"^(-?\d+)[.,]0+$", r"\1")
        return cells


def _first(cells: pa.Array, chosen: pa.Array) -> str | None:
    return str(cells.filter(chosen)[0].as_py()) if chosen.true_count else None
