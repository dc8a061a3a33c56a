"""What CSV and Excel datasets share: cells of text under a header, whose types have to be worked out."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.formats.datasets.dataset import Dataset
from trialsql.formats.datasets.type_inference import ColumnSurvey, TypeInference

_TOTAL = re.compile(r"((grand )?totals?|sum):?", re.IGNORECASE)
_SUBJECT = re.compile(r"(U?SUBJ(ECT)?|PAT(IENT)?)?[ _]?ID|SUBJECT", re.IGNORECASE)
# No subject is called "-", "(text)" or "Unique Subject Identifier".
_HEADING = re.compile(r"\W+|[(\[].*|[^\W\d]+( [^\W\d]+)* (id|identifier|number)\b\D*", re.IGNORECASE)
_MISSING_OR_BOUND = re.compile(r"\.[A-Z_]?|N/?A|NaN|[<>≤≥]=? ?[-\d.,]+", re.IGNORECASE)
_ROWS_BELOW_HEADING = 200


class GridDataset(Dataset):
    """A dataset from rows of untyped cells under a header, as in CSV and Excel."""

    _names: list[str]
    _inference: TypeInference
    # What means missing in this file, beside the library's words.
    _missing_words: tuple[str, ...] = ()

    @abstractmethod
    def _cells(self) -> Iterator[list[pa.Array]]:
        """Runs of rows under the header, as trimmed text that is null where empty: an array for each of `_names`."""

    def _records(self) -> Iterator[list[pa.Array]]:
        """Batches of records, without empty rows or repeats of the header. The words for missing are made null."""
        missing = pa.array([*self.options.missing, *self._missing_words], pa.string())
        for columns in self._cells():
            if all(column.null_count for column in columns):
                filled = reduce(pc.or_, map(pc.is_valid, columns))
                columns = [column.filter(filled) for column in columns]
            headings = [(column, name) for column, name in zip(columns, self._names, strict=True) if name]
            if len(headings) > 1 and all(pc.index(column, name).as_py() >= 0 for column, name in headings):
                repeats = pc.fill_null(reduce(pc.and_, (pc.equal(*heading) for heading in headings)), False)
                columns = [column.filter(pc.invert(repeats)) for column in columns]
            if len(missing):
                columns = [pc.if_else(pc.is_in(column, missing), None, column) for column in columns]
            if len(columns[0]):
                yield columns

    def _survey(self) -> list[ColumnSurvey]:
        """Look at every value, since the last may be the one that makes a column text."""
        columns = [ColumnSurvey(name or f"COLUMN{position}") for position, name in enumerate(self._names, 1)]
        self.row_count = 0
        arrays: list[pa.Array] = []
        for arrays in self._records():
            if not self.row_count:
                self._mind_second_heading(arrays)
            self.row_count += len(arrays[0])
            for column, cells in zip(columns, arrays, strict=True):
                column.see(cells)
        self._mind_total_row([cells[-1].as_py() for cells in arrays])
        self._positions = {column.name: position for position, column in enumerate(columns)}
        for name, column in zip(self._names, columns, strict=True):
            if column.shapes and not name:
                self.note(f"A column with no name was read as {column.name}.")
        return [column for name, column in zip(self._names, columns, strict=True) if name or column.shapes]

    def _mind_second_heading(self, arrays: Sequence[pa.Array]) -> None:
        """Look for a second row of headings.

        Units or labels under the names would count as a record, and turn columns of numbers into text.
        """
        over_values, subjects, has_words = [], [], False
        for name, cells in zip(self._names, arrays, strict=True):
            first, below = cells[0].as_py() or "", cells[1:_ROWS_BELOW_HEADING]
            if _SUBJECT.fullmatch(name) and len(below) and not below.null_count:
                subjects.append(first)
            if not first:
                continue
            if not _are_values(below):
                has_words = has_words or not _HEADING.fullmatch(first)
            elif _are_values(cells[:1]):
                return
            elif not _MISSING_OR_BOUND.fullmatch(first):
                over_values.append(f"{first} under {name}")
        if not over_values:
            return
        looks = f"The first row under the header looks like units or labels, with {over_values[0]}"
        if subjects and all(_HEADING.fullmatch(subject) if subject else not has_words for subject in subjects):
            raise DataError(looks, "Delete it, so that it is not counted as a subject.", file=self.path)
        self.note(f"{looks}, but was read as a record like any other.")

    def _mind_total_row(self, last: Sequence[str | None]) -> None:
        name, first = next(((name, cell) for name, cell in zip(self._names, last, strict=False) if cell), ("", ""))
        if not _TOTAL.fullmatch(first):
            return
        if name.upper().endswith("ID"):
            cause = f"The last row is a line of totals, with {first} as its {name}"
            raise DataError(cause, "Delete it, so that it is not counted as a subject.", file=self.path)
        self.note(f"The last row starts with {first}, and was read as a record like any other.")

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        first = 1
        for columns in self._records():
            yield [
                self._inference.convert(v, columns[self._positions[v.companion_of or v.name]], first) for v in variables
            ]
            first += len(columns[0])


def _are_values(cells: pa.Array) -> bool:
    """Whether some cells are filled, and all of those are numbers or dates written in digits."""
    return bool(pc.all(pc.match_substring_regex(cells, r"^ *([-+]?[.,]?\d[-+\d.,:/TeE ]*|\.)$")).as_py())
