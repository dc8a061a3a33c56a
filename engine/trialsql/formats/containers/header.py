"""Finds the header of a table whose column names are not known beforehand."""

import re
from collections.abc import Sequence
from statistics import median_low

from trialsql.errors import DataError
from trialsql.formats.containers.delimited import NumberedRow
from trialsql.formats.datasets.dataset import Dataset

_VALUE = re.compile(r"[-+]?\d[-\d.,:/T ]*")


def header_index(rows: Sequence[NumberedRow]) -> int:
    """Which of the first rows that are not empty is the header. A title fills far fewer cells than the rows do."""
    # R leaves the heading over its row names empty.
    filled = [len(cells) if all(cells[1:]) else sum(bool(cell.strip()) for cell in cells) for _, cells in rows]
    usual = median_low(sorted(filled)[len(filled) // 2 :])
    return next(index for index, count in enumerate(filled) if count >= min(usual, max(3, usual // 2 + 1)))


def column_names(dataset: Dataset, rows: Sequence[NumberedRow], row_word: str) -> tuple[int, list[str]]:
    """The header's index, and its names, with "" where a column has none."""
    if not rows:
        raise DataError(
            "It is empty", "Export it again, with the variables' names in the first row.", file=dataset.path
        )
    index = header_index(rows)
    number, cells = rows[index]
    names = [" ".join(cell.replace("\ufeff", "").split()) for cell in cells]
    values = [name for name in names if _VALUE.fullmatch(name)]
    # Years or visit numbers can be headings, but only after some that name a subject.
    if values and not (any(name.upper().endswith("ID") for name in names) and len(set(values)) == len(values)):
        remedy = "Put the variables' names in a row above the data, with none that is a number or a date."
        raise DataError(
            f"{values[0]} stands where a name should", remedy, file=dataset.path, place=f"{row_word} {number}"
        )
    if index:
        dataset.note(f"Its header is in {row_word} {number}. What stands above that was left out.")
    return index, names
