"""Writes Parquet, with each variable's label, length and format in its field's metadata."""

from typing import BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from trialsql.formats.writers.outgoing import OutgoingDataset

# DuckDB reads row groups in parallel, and this is the size of its own.
_ROW_GROUP = 122_880


def write(dataset: OutgoingDataset, stream: BinaryIO) -> None:
    fields = []
    for variable, column in dataset.columns():
        about = {"label": variable.label, "length": str(variable.length or ""), "format": variable.format}
        fields.append(pa.field(variable.name, column.type, metadata={key: text for key, text in about.items() if text}))
    schema = pa.schema(fields, {"label": dataset.label} if dataset.label else None)
    pq.write_table(pa.table(dataset.rows.columns, schema=schema), stream, row_group_size=_ROW_GROUP)
