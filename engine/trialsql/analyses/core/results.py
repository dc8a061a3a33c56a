"""What an analysis declares of its result tables, and how it describes itself to ARM and ARS."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

from trialsql.data.table import Table
from trialsql.data.value_format import Format
from trialsql.spec.raw import KeyPath

_TYPES = {"text": pa.string(), "whole": pa.int64()}


@dataclass(frozen=True)
class ResultTable:
    """`columns` are names apart by blanks, each a double unless it ends in `:text` or `:whole`.

    `keys` are the patterns of the columns that tell one row from another, for `trialsql compare`.
    A table whose columns depend on the spec declares those that it always has. The first marks a file as it.
    """

    name: str
    columns: str
    keys: str

    @property
    def schema(self) -> pa.Schema:
        declared = (column.partition(":") for column in self.columns.split())
        return pa.schema([(name, _TYPES.get(kind, pa.float64())) for name, _, kind in declared])

    def is_key(self, column: str) -> bool:
        return any(re.fullmatch(pattern, column) for pattern in self.keys.split())

    def likeness(self, columns: Collection[str]) -> int:
        """How many of a file's columns it has, or 0 if the file lacks its first."""
        names = self.schema.names
        return sum(column in names or self.is_key(column) for column in columns) if names[0] in columns else 0

    def of_rows(self, rows: Iterable[Sequence[object]]) -> pa.Table:
        columns = list(zip(*rows, strict=True))
        return pa.table(list(map(list, columns)), schema=self.schema) if columns else self.schema.empty_table()


PRINTED = ResultTable("printed", "label:text depth:whole", "label depth")
DENOMINATORS = ResultTable(
    "denominators", "column_order:whole column_label:text denom:whole", "subgroup_variable subgroup column_label"
)


def with_wide_integers(table: pa.Table) -> pa.Table:
    """Engines differ in the width of a whole number, and a result must not."""
    fields = [field.with_type(pa.int64()) if pa.types.is_integer(field.type) else field for field in table.schema]
    return table.cast(pa.schema(fields))


@dataclass(frozen=True)
class Grouping:
    """A variable whose values divide the results."""

    dataset: str
    variable: str
    name: str


@dataclass(frozen=True)
class Operation:
    """A statistic: its key in a cell, its name, and how it prints, as in `XX.X`."""

    statistic: str
    name: str
    pattern: str


@dataclass(frozen=True)
class Method:
    """`key` goes into ids. It `needs_program` if conditions and groupings do not say all that was done."""

    key: str
    name: str
    description: str
    operations: tuple[Operation, ...]
    needs_program: bool = False

    @property
    def statistics(self) -> list[str]:
        return [operation.statistic for operation in self.operations]


@dataclass(frozen=True)
class Measure:
    """One method applied to one subset of the records, by column and by `groupings`.

    Each of `cells` has `subgroup`, `column_label`, `groups` with a value for each grouping, and its statistics.
    A comparison has `compared`: the labels of the control and of the other column, or of all the arms tested.
    """

    name: str
    method: Method
    cells: Sequence[Mapping[str, Any]]
    groupings: Sequence[Grouping] = ()
    subgroup: Grouping | None = None
    subset: int = 1
    wheres: Sequence[str] = ()
    sql_wheres: Sequence[str] = ()
    compared: Sequence[str] = ()
    dataset: str = ""
    variable: str = "USUBJID"


@dataclass
class Description:
    """What an analysis read and computed.

    `implied` has the keys that a reader of ARM would infer from `variables`, with the values that it would give them.
    `formats` has the formats that were used, by the key that can state each. If `has_all_formats`, there are no others.
    `columns` has the arms of each column, and `treatments` the ADSL variables that hold them.
    """

    data: Table
    structure: str
    variables: Sequence[str]
    adsl: Table | None = None
    population: str | None = None
    implied: Mapping[str, Any] = field(default_factory=dict)
    formats: Mapping[KeyPath, Format] = field(default_factory=dict)
    has_all_formats: bool = False
    is_listing: bool = False
    treatments: Sequence[str] = ()
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    control: str = ""
    measures: Iterable[Measure] = ()
    # The cells by `subgroup`, `column_label`, `block` and `terms`, for the results of a spec that was read from ARS.
    cells: Iterable[Mapping[str, Any]] = ()
