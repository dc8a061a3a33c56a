"""A dataset on its way to a file."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.data.variable import Variable
from trialsql.errors import DataError, Problem
from trialsql.formats.datasets.dataset import ARROW_TYPES, kind_of

_LARGEST_EXACT = 2**53


@dataclass
class OutgoingDataset:
    """A dataset that is about to be written.

    Columns have the types in ARROW_TYPES, except that whole numbers may be int64.
    """

    path: Path
    name: str
    label: str
    created: datetime
    variables: list[Variable]
    rows: pa.Table
    warnings: list[str] = field(default_factory=list)

    def columns(self) -> Iterator[tuple[Variable, pa.ChunkedArray]]:
        return zip(self.variables, self.rows.columns, strict=True)

    def records(self) -> Iterator[tuple[Any, ...]]:
        for batch in self.rows.to_batches(10_000):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)

    def problem(self, cause: str, remedy: str, place: str | None = None) -> Problem:
        return Problem(cause, remedy, self.path, place)

    def first_where(self, variable: Variable, faulty: pa.ChunkedArray, cause: str, remedy: str) -> list[Problem]:
        """A problem for the first faulty value, if there is one. `cause` says what that value is."""
        row = pc.index(faulty, True).as_py()
        if row < 0:
            return []
        others = pc.sum(faulty).as_py() - 1
        cause = f"The value is {cause}" + (f", as are {others:,} more" if others else "")
        return [self.problem(cause, remedy, f"record {row + 1}, {variable.name}")]

    def not_doubles(self) -> list[Problem]:
        """The numbers that a format of finite doubles cannot hold."""
        problems = []
        for variable, column in self.columns():
            if column.type == pa.float64():
                problems += self.first_where(variable, pc.is_inf(column), "infinite", "Make it NULL, or write Parquet.")
            elif column.type == pa.int64():
                large = pc.or_(pc.greater(column, _LARGEST_EXACT), pc.less(column, -_LARGEST_EXACT))
                problems += self.first_where(variable, large, "too large to be held exactly", "Cast it to TEXT.")
        return problems


def prepare(
    rows: pa.Table, path: Path, variables: Iterable[Variable], labels: Mapping[str, str]
) -> tuple[pa.Table, list[Variable]]:
    """The rows in the types that writers take, and a variable for each column."""
    counts = Counter(name.upper() for name in rows.column_names)
    problems = [
        Problem(f"{count} columns are named {name}", "Rename them with AS.", path)
        for name, count in counts.items()
        if count > 1
    ]
    known = {variable.name.upper(): variable for variable in variables}
    labels = {name.upper(): label for name, label in labels.items()}
    columns, described = [], []
    for position, stored in enumerate(rows.schema):
        kind = kind_of(stored.type)
        if kind is None or (column := _column(rows.column(position), ARROW_TYPES[kind])) is None:
            problems.append(
                Problem(f"A dataset cannot hold {stored.name}, of type {stored.type}", "Cast it to TEXT.", path)
            )
            continue
        own_label = (stored.metadata or {}).get(b"label", b"").decode()
        given = known.get(stored.name.upper(), Variable(stored.name, kind))
        label = labels.get(stored.name.upper(), given.label or own_label)
        length, format = (given.length, given.format) if given.kind == kind else (None, "")
        if kind == "text":
            length = max(length or 1, pc.max(pc.binary_length(column)).as_py() or 1)
        columns.append(column)
        described.append(Variable(stored.name, kind, label, length, format))
    if problems:
        raise DataError(problems)
    return pa.table(columns, rows.column_names), described


def _column(column: pa.ChunkedArray, wanted: pa.DataType) -> pa.ChunkedArray | None:
    try:
        if pa.types.is_integer(column.type) or (pa.types.is_decimal(column.type) and column.type.scale == 0):
            return column.cast(pa.int64())
        if pa.types.is_decimal(column.type):
            # Through text, which gives the nearest double.
            column = column.cast(pa.string())
        column = column.cast(wanted, safe=wanted == pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None
    return pc.if_else(pc.is_nan(column), None, column) if wanted == pa.float64() else column


def as_text(column: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """Any column as text, at full precision. Arrow alone would give 10000000000 as 1e+10."""
    text = iso_text(column).cast(pa.string())
    if column.type == pa.float64() and pc.any(pc.match_substring(text, "e+")).as_py():
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), float(_LARGEST_EXACT)))
        return pc.coalesce(pc.if_else(whole, column, None).cast(pa.int64()).cast(pa.string()), text)
    return text


def iso_text(column: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    """Dates and times as ISO 8601 text, with a fraction of a second only where there is one. Others are unchanged."""
    if kind_of(column.type) not in ("date", "datetime", "time"):
        return column
    text = pc.replace_substring(column.cast(pa.string()), " ", "T")
    return pc.replace_substring_regex(text, r"\.0+$|(\.\d*[1-9])0+$", r"\1")
