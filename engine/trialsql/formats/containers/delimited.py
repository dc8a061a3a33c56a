"""Splits delimited text into rows, whatever its separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from trialsql.errors import DataError

# A comma is last because it also turns up inside the values of the other kinds.
_SEPARATORS = "\t;|,"
SAMPLE_LINES = 200
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)

NumberedRow = tuple[int, list[str]]


def find_separator(lines: Sequence[str]) -> str:
    """The one that Excel's `sep=;` line names, else the one that splits the first lines most evenly."""
    if lines and (hint := _EXCEL_HINT.fullmatch(lines[0])):
        return hint[1]

    def evenness(separator: str) -> int:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            for row in csv.reader(lines[:SAMPLE_LINES], delimiter=separator, skipinitialspace=True):
                if len(row) > 1:
                    widths[len(row)] += 1
        return widths.total() + max(widths.values(), default=0)

    best = max(_SEPARATORS, key=evenness)
    return best if evenness(best) else ","


def split_rows(path: Path, lines: Iterable[str], separator: str, *, quoted: bool = True) -> Iterator[NumberedRow]:
    """Each row that is not empty, with the number of its first line."""
    lines = _without_zero_bytes(path, lines)
    blanks_after_quote = re.compile(rf'(?<!")" +(?={re.escape(separator)}|\r?$)')
    tidied = (blanks_after_quote.sub('"', line) if quoted and '" ' in line else line for line in lines)
    reader = csv.reader(
        tidied, delimiter=separator, skipinitialspace=True, strict=True, quotechar='"' if quoted else None
    )
    number = 1
    try:
        for row in reader:
            if "".join(row).strip() and not (number == 1 and _EXCEL_HINT.fullmatch(separator.join(row))):
                yield number, row
            number = reader.line_num + 1
    except csv.Error:
        remedy = 'Close the quote, and write a quote inside a quoted value twice, as "".'
        raise DataError("A quoted value does not end where it should", remedy, file=path, place=number) from None


def _without_zero_bytes(path: Path, lines: Iterable[str]) -> Iterator[str]:
    """A failed copy leaves zero bytes in place of lines, which would otherwise be lost without a word."""
    for number, line in enumerate(lines, 1):
        if "\0" in line:
            raise DataError("It is damaged: it holds zero bytes", "Copy or export it again.", file=path, place=number)
        yield line
