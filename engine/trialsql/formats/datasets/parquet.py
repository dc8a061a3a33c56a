"""Reads Parquet. Labels, lengths and formats come from each field's metadata."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from trialsql.data.variable import Kind, Variable
from trialsql.errors import DataError
from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets.dataset import ARROW_TYPES, Dataset, ReadOptions, kind_of

_BATCH_ROWS = 122_880
_PLAIN_TYPES = re.compile(
    r"(large_)?string(_view)?|dictionary<values=(large_)?string,.*|u?int\d+|float|double|bool|date32.*|time(stamp|32|64)\[[mu]?s\]"
)


class ParquetDataset(Dataset):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        with self._file() as file:
            schema, layout = file.schema_arrow, file.metadata
        self.row_count = layout.num_rows
        about = _texts(schema.metadata)
        self.label = about.get("label", "")
        labels = {}
        with suppress(ValueError, AttributeError):
            labels = {
                name: label for name, label in json.loads(about.get("labels", "")).items() if isinstance(label, str)
            }
        variables = []
        empty = _empty_columns(layout)
        for field in schema:
            if kind := kind_of(field.type):
                variables.append(_variable(field, kind, labels.get(field.name, ""), is_empty=field.name in empty))
            else:
                self.note(f"{field.name} was left out, because a dataset cannot hold {field.type}.")
        self._declare(variables)
        self.is_plain_parquet = (
            all(_is_plain(field, layout, position) for position, field in enumerate(schema))
            # DuckDB would take these as a pattern of file names.
            and not re.search(r"[*?\[]", str(path.resolve()))
        )

    @contextmanager
    def _file(self) -> Iterator[pq.ParquetFile]:
        with self.path.open("rb") as stream:
            try:
                yield pq.ParquetFile(stream, page_checksum_verification=True)
            except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
                raise unreadable(self.path, "a Parquet file", str(error).split(". ")[0]) from None

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        names = list(dict.fromkeys(variable.companion_of or variable.name for variable in variables))
        first = 1
        with self._file() as file:
            for batch in file.iter_batches(_BATCH_ROWS, columns=names):
                yield [
                    pa.nulls(len(batch), pa.string()) if v.companion_of else self._array(v, batch[v.name], first)
                    for v in variables
                ]
                first += len(batch)

    def _array(self, variable: Variable, stored: pa.Array, first: int) -> pa.Array:
        import pyarrow.compute as pc

        from trialsql.formats.datasets import encodings, values

        if pa.types.is_dictionary(stored.type):
            stored = stored.dictionary_decode()
        if variable.kind == "text":
            raw = stored.cast(pa.binary())
            return values.clean_text(encodings.decode_column(self, variable.name, raw, first, self._encoding(stored)))
        if variable.kind == "number":
            if pa.types.is_duration(stored.type):
                return pc.divide(stored.cast(pa.duration("us"), safe=False).cast(pa.int64()).cast(pa.float64()), 1e6)
            try:
                # A decimal goes through text, which gives the nearest double.
                numbers = (stored.cast(pa.string()) if pa.types.is_decimal(stored.type) else stored).cast(pa.float64())
            except pa.ArrowInvalid:
                cause = f"{variable.name} holds whole numbers of more than 15 digits, which would lose their last ones"
                raise DataError(cause, "Store it as text.", file=self.path) from None
            return pc.if_else(pc.is_nan(numbers), None, numbers)
        return stored.cast(ARROW_TYPES[variable.kind], safe=False)

    def _encoding(self, stored: pa.Array) -> str | None:
        """The encoding to read text with.

        Parquet's text is UTF-8 by definition, whatever the library's other files are.
        """
        return self.options.encoding if "binary" in str(stored.type) else None


def _is_plain(field: pa.Field, layout: pq.FileMetaData, position: int) -> bool:
    if not _PLAIN_TYPES.fullmatch(str(field.type)) or field.name.lower() == "file_row_number":
        return False
    if not str(field.type).endswith("int64"):
        return True
    ranges = (layout.row_group(group).column(position).statistics for group in range(layout.num_row_groups))
    return all(r is not None and (not r.has_min_max or max(r.max, -r.min) <= 2**53) for r in ranges)


def _empty_columns(layout: pq.FileMetaData) -> set[str]:
    groups = [layout.row_group(number) for number in range(layout.num_row_groups)]
    return {
        layout.schema.column(position).path
        for position in range(layout.num_columns)
        if all(
            (s := group.column(position).statistics) is not None and s.null_count == group.num_rows for group in groups
        )
    }


def _texts(metadata: dict[bytes, bytes] | None) -> dict[str, str]:
    return {key.decode(errors="replace"): text.decode(errors="replace") for key, text in (metadata or {}).items()}


def _variable(field: pa.Field, kind: Kind, label: str, *, is_empty: bool) -> Variable:
    about = _texts(field.metadata)
    length = int(about["length"]) if about.get("length", "").isdecimal() else None
    return Variable(field.name, kind, about.get("label") or label, length, about.get("format", ""), is_empty=is_empty)
