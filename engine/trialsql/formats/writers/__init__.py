"""Writes rows as a dataset, in the format that the file's name gives."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from importlib import import_module
from pathlib import Path

import pyarrow as pa

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.files import replacing
from trialsql.formats.writers.outgoing import OutgoingDataset, prepare
from trialsql.log import run_time

WRITERS = {
    ".csv": "csv",
    ".parquet": "parquet",
    ".xlsx": "xlsx",
    ".xpt": "xpt",
    ".json": "dataset_json",
    ".ndjson": "dataset_json",
    ".dsjc": "dataset_json",
}


def check_writable(path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise DataError("This format cannot be written", f"End the name in {', '.join(WRITERS)}.", file=path)


def write_dataset(
    rows: pa.Table,
    path: Path,
    *,
    variables: Iterable[Variable] = (),
    labels: Mapping[str, str] | None = None,
    name: str | None = None,
    label: str = "",
    created: datetime | None = None,
) -> list[str]:
    """Write the whole file or none of it, and return any warnings.

    A column takes its label, length and format from the variable of its name; `labels` overrides the label.
    """
    check_writable(path)
    rows, described = prepare(rows, path, variables, labels or {})
    stamp = (created or run_time()).replace(tzinfo=None)
    outgoing = OutgoingDataset(path, (name or path.stem).upper(), label, stamp, described, rows)
    writer = import_module(f"{__name__}.{WRITERS[path.suffix.lower()]}")
    with replacing(path) as scratch, scratch.open("wb") as stream:
        writer.write(outgoing, stream)
    return outgoing.warnings
