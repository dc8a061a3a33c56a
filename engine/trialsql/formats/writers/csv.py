"""Writes CSV: UTF-8, full precision, ISO 8601 dates, and quotes only where they are needed."""

from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.formats.writers.outgoing import OutgoingDataset, as_text


def write(dataset: OutgoingDataset, stream: BinaryIO) -> None:
    write_rows(dataset.rows, stream)


def write_rows(rows: pa.Table, stream: BinaryIO) -> None:
    stream.write(_lines([pa.array([name]) for name in rows.schema.names]))
    for batch in rows.to_batches(65_536):
        if len(batch):
            stream.write(_lines(batch.columns))


def _lines(columns: list[pa.Array]) -> bytes:
    lines = pc.binary_join_element_wise(*map(_fields, columns), ",")
    if len(columns) == 1:
        # An empty line would not count as a row.
        lines = pc.if_else(pc.equal(lines, ""), '""', lines)
    return "\n".join([*lines.to_pylist(), ""]).encode()


def _fields(column: pa.Array) -> pa.Array:
    text = pc.fill_null(as_text(column), "")
    needs_quotes = pc.match_substring_regex(text, r'[",\r\n]|^\s|\s$')
    if not needs_quotes.true_count:
        return text
    return pc.if_else(
        needs_quotes, pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', ""), text
    )
