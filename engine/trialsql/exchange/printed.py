"""Readies a table as it prints, and a QC programmer's wide dataset of it, to be compared cell by cell.

Labels repeat in a table, as Mild does under each term. So a row is known by its path, such as `Skin > Rash > Mild`.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.formats.containers.sheets import fold_heading
from trialsql.formats.datasets.dataset import ARROW_TYPES, Dataset
from trialsql.formats.datasets.registry import open_dataset
from trialsql.phrases import value_text

# The columns that each side gains: a row's path, and its position in the body.
ROW, ROW_ORDER = "row", "row_order"

_Path = tuple[str, ...]


def is_cell_column(name: str) -> bool:
    return bool(re.fullmatch(r"col\d+", name.lower()))


def is_printed(table: Table) -> bool:
    return all(name in table for name in ("label", "depth", "col1"))


class WideTable:
    """One side's rows, as text without padding. `paths` has an empty path for a header row."""

    def __init__(self, table: Table, label: str, depth: str) -> None:
        assert table.dataset
        # In CSV a column of cells may look numeric, but 5.0 and 5 do not print alike.
        as_text = replace(table.dataset.options, text=tuple(variable.name for variable in table.variables))
        self._dataset = table.dataset
        if self._dataset.path.suffix.lower() in (".csv", ".tsv"):
            self._dataset = open_dataset(self._dataset.path, as_text)
        self._table = table
        self._columns = {
            name: [_unpadded(value) for value in values]
            for name, values in self._dataset.batches().read_all().to_pydict().items()
        }
        self._label = table.variable(label).name
        self.labels = [value_text(value) for value in self._columns[self._label]]
        self._depth = table.variable(depth).name if depth in table else None
        self.paths = self._paths_by_depth() if self._depth else []

    @property
    def header_count(self) -> int:
        return self.paths.count(())

    def headers(self) -> dict[str, str]:
        """The header text over each column of cells."""
        rows = [number for number, path in enumerate(self.paths) if not path]
        return {
            name.lower(): " ".join(value_text(values[number]) for number in rows).strip()
            for name, values in self._columns.items()
            if is_cell_column(name)
        }

    def follow(self, model: "WideTable") -> None:
        """Without depths of its own, put each row under the nearest row above that is its parent in `model`."""
        if self._depth:
            return
        body = [path for path in model.paths if path]
        # A QC dataset may leave out the rows that are only headings.
        present = set(self.labels)
        by_label = defaultdict(list)
        for path in body:
            by_label[path[-1]].append(path)
        unused = Counter(body)
        above: _Path = ()
        for number, label in enumerate(self.labels):
            is_header = number < model.header_count and not any(self.paths) and label not in by_label
            if is_header and label in ("", model.labels[number]):
                self.paths.append(())
                continue
            fitting = [path for path in by_label.get(label, ()) if _fits(path, above, present)]
            if fitting:
                above = max(fitting, key=lambda path: (unused[path] > 0, len(path)))
                unused[above] -= 1
            self.paths.append(above if fitting else (label,))

    def keyed(self, *, with_headers: bool) -> Table:
        """The table with ROW and ROW_ORDER in place of its depth. ROW is empty in a row that is not to be compared."""
        seen: Counter[_Path] = Counter()
        keys: list[str | None] = []
        orders: list[int | None] = []
        for number, path in enumerate(self.paths, 1):
            seen[path] += 1
            if path:
                repeat = f" ({seen[path]})" if seen[path] > 1 else ""
                keys.append(" > ".join(label or "(blank)" for label in path) + repeat)
            else:
                keys.append(f"(header {seen[path]})" if with_headers else None)
            orders.append(number - seen[()] if path else None)
        own = [v for v in self._dataset.variables if v.name != self._depth and v.name.lower() not in (ROW, ROW_ORDER)]
        variables = (Variable(ROW, "text"), Variable(ROW_ORDER, "number"), *own)
        rows = _Rows(self._dataset, variables, self._columns | {ROW: keys, ROW_ORDER: orders})
        return Table(self._table.library, self._table.name, variables, "", rows)

    def _paths_by_depth(self) -> list[_Path]:
        assert self._depth
        paths: list[_Path] = []
        parents: list[tuple[float, str]] = []
        for record, (label, depth) in enumerate(zip(self.labels, self._columns[self._depth], strict=True), 1):
            if depth in (None, ".", "NA"):
                paths.append(())
                continue
            try:
                level = float(depth)
            except (TypeError, ValueError):
                remedy = "Give each row's depth as a number, and none for a header row."
                raise DataError(
                    f"The depth is {depth}", remedy, file=self._dataset.path, place=f"record {record}"
                ) from None
            parents = [*(parent for parent in parents if parent[0] < level), (level, label)]
            paths.append(tuple(text for _, text in parents))
        return paths


def columns_by_header(headers: dict[str, str], other: Table) -> dict[str, str]:
    """The other side's name for each column that it lacks, where just one of its names spells that column's header."""
    by_header = defaultdict(list)
    for name, header in headers.items():
        if name not in other:
            by_header[_bare(header)].append(name)
    return {
        names[0]: variable.name.lower()
        for variable in other.variables
        if len(names := by_header.get(_bare(variable.name), [])) == 1
    }


class _Rows(Dataset):
    """Rows in memory that stand for a file."""

    def __init__(self, source: Dataset, variables: Sequence[Variable], columns: dict[str, list[Any]]) -> None:
        super().__init__(source.path, source.options)
        self.variables = tuple(variables)
        self._columns = columns

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        yield [pa.array(self._columns[variable.name], ARROW_TYPES[variable.kind]) for variable in variables]


def _fits(path: _Path, above: _Path, present: set[str]) -> bool:
    return all(label not in present or above[: n + 1] == path[: n + 1] for n, label in enumerate(path[:-1]))


def _bare(header: str) -> str:
    return fold_heading(re.sub(r"\(?N ?= ?\d+\)?|\bn \(%\)", "", header))


def _unpadded(value: Any) -> Any:
    """`12 (14.0)` for `12  ( 14.0 )`. SAS pads cells to line them up."""
    if not isinstance(value, str):
        return value
    return re.sub(r"(?<=[(\[]) | (?=[)\]])", "", " ".join(value.split())) or None
