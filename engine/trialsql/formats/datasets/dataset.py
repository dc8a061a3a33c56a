"""What every dataset reader gives, whatever the file format."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

import pyarrow as pa

from trialsql.data.variable import Kind, Variable
from trialsql.errors import DataError

ARROW_TYPES: dict[Kind, pa.DataType] = {
    "text": pa.string(),
    "number": pa.float64(),
    "date": pa.date32(),
    "datetime": pa.timestamp("us"),
    "time": pa.time64("us"),
    "boolean": pa.bool_(),
}

_ARROW_NAMES: dict[Kind, tuple[str, ...]] = {
    "text": ("string", "binary", "null"),
    "number": ("int", "uint", "halffloat", "float", "double", "decimal", "duration"),
    "date": ("date",),
    "datetime": ("timestamp",),
    "time": ("time",),
    "boolean": ("bool",),
}

# The column that holds a record's position in its file, from 1.
RECORD = "_record"
# AVAL_MISSING holds the letter of each special missing value of AVAL.
COMPANION_SUFFIX = "_MISSING"
MAX_VARIABLES = 32_767


@dataclass(frozen=True)
class ReadOptions:
    """How a library's files are read. study.yaml's library settings describe each option."""

    encoding: str | None = None
    special_missing: bool = False
    sas_dates: bool = True
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    missing: tuple[str, ...] = ()
    text: tuple[str, ...] = ()


class NotADataset(DataError):
    """A sound file that holds something else, such as a JSON schema or a validator's report."""


class Dataset(ABC):
    """A data file whose header has been read. Rows are read on demand.

    Values have the types in ARROW_TYPES. Text has no trailing blanks, and blank text is null.
    """

    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.path = path
        self.options = options
        self.name = path.stem.upper()
        self.label = ""
        self.variables: tuple[Variable, ...] = ()
        self.created: datetime | None = None
        self.row_count: int | None = None
        self.notes: list[str] = []
        # Whether an engine's own Parquet reader gives the same values, so that the file need not be copied.
        self.is_plain_parquet = False
        # Text that was taken as Windows-1252: each variable's records, known once the variable has been read,
        # and the variables whose label it was, with "" for the dataset's own label.
        self.not_utf8: dict[str, list[int]] = {}
        self.not_utf8_labels: list[str] = []

    @abstractmethod
    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        """Runs of rows, as one array for each of `variables`, of which there is at least one."""

    def batches(self, columns: Sequence[str] | None = None, *, records: bool = False) -> pa.RecordBatchReader:
        """A stream of the chosen columns, named in any case; with `records`, RECORD comes last."""
        by_name = {variable.name.upper(): variable for variable in self.variables}
        chosen = self.variables if columns is None else [by_name[name.upper()] for name in columns]
        fields = [pa.field(v.name, ARROW_TYPES[v.kind], metadata={"label": v.label}) for v in chosen]
        schema = pa.schema([*fields, pa.field(RECORD, pa.int64())] if records else fields)

        def stream() -> Iterator[pa.RecordBatch]:
            first = 1
            with reading(self.path):
                for arrays in self._read(chosen or self.variables[:1]):
                    count = len(arrays[0])
                    numbers = [pa.arange(first, first + count)] if records else []
                    first += count
                    yield pa.RecordBatch.from_arrays([*arrays[: len(chosen)], *numbers], schema=schema)

        return pa.RecordBatchReader.from_batches(schema, stream())

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def _declare(self, variables: Sequence[Variable]) -> None:
        """Set the variables, each number followed by its companion if those were asked for."""
        if not 0 < len(variables) <= MAX_VARIABLES:
            cause = f"It has {len(variables):,} variables"
            raise DataError(cause, f"A dataset has from 1 to {MAX_VARIABLES:,}.", file=self.path)
        declared = []
        for position, variable in enumerate(variables, 1):
            if not variable.name.strip() or "\0" in variable.name:
                raise DataError(f"Variable {position} has no usable name", "Give it one.", file=self.path)
            declared.append(variable)
            if self.options.special_missing and variable.kind not in ("text", "boolean"):
                label = f"Special missing value of {variable.name}"
                declared.append(Variable(variable.name + COMPANION_SUFFIX, "text", label, 1, "", variable.name))
        counts = Counter([RECORD.upper(), *(variable.name.upper() for variable in declared)])
        if repeated := [name for name, count in counts.items() if count > 1]:
            cause = f"The variable name {repeated[0]} is used twice, or is reserved"
            raise DataError(cause, "Rename it. Names ignore case.", file=self.path)
        self.variables = tuple(declared)


def kind_of(stored: pa.DataType) -> Kind | None:
    """The kind of variable that holds an Arrow type, if any does. A duration is a number of seconds."""
    if pa.types.is_dictionary(stored):
        return kind_of(stored.value_type)
    name = str(stored).removeprefix("large_")
    return next((kind for kind, starts in _ARROW_NAMES.items() if name.startswith(starts)), None)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns a failure of the file system into an error that names the file."""
    try:
        yield
    except OSError as error:
        cause = f"It cannot be read: {error.strerror or error}"
        raise DataError(cause, "Check the path, and that no other program has locked it.", file=path) from None
