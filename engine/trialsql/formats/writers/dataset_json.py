"""Writes Dataset-JSON 1.1: as one document, as one line per record, or as those lines compressed."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO

import pyarrow as pa

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.formats.writers.outgoing import OutgoingDataset, iso_text
from trialsql.version import VERSION

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def write(dataset: OutgoingDataset, stream: BinaryIO) -> None:
    if problems := dataset.not_doubles():
        raise DataError(problems)
    suffix = dataset.path.suffix.lower()
    parts = (part.encode() for part in (_document(dataset) if suffix == ".json" else _lines(dataset)))
    if suffix == ".dsjc":
        packer = zlib.compressobj(9)
        stream.writelines(map(packer.compress, parts))
        stream.write(packer.flush())
    else:
        stream.writelines(parts)


def _document(dataset: OutgoingDataset) -> Iterator[str]:
    yield _header(dataset).removesuffix("}") + ',"rows":['
    for position, row in enumerate(_rows(dataset)):
        yield f"{',' if position else ''}\n{row}"
    yield "\n]}\n"


def _lines(dataset: OutgoingDataset) -> Iterator[str]:
    yield f"{_header(dataset)}\n"
    yield from (f"{row}\n" for row in _rows(dataset))


def _rows(dataset: OutgoingDataset) -> Iterator[str]:
    as_text = pa.table([iso_text(column) for column in dataset.rows.columns], dataset.rows.column_names)
    return map(_encode, replace(dataset, rows=as_text).records())


def _header(dataset: OutgoingDataset) -> str:
    return _encode(
        {
            "datasetJSONCreationDateTime": dataset.created.isoformat(timespec="seconds"),
            "datasetJSONVersion": "1.1.0",
            "sourceSystem": {"name": "trialsql", "version": VERSION},
            "itemGroupOID": f"IG.{dataset.name}",
            "records": len(dataset.rows),
            "name": dataset.name,
            "label": dataset.label,
            "columns": [_column(dataset.name, variable, column.type) for variable, column in dataset.columns()],
        }
    )


def _column(dataset: str, variable: Variable, stored: pa.DataType) -> dict[str, object]:
    column: dict[str, object] = {
        "itemOID": f"IT.{dataset}.{variable.name}",
        "name": variable.name,
        "label": variable.label,
    }
    match variable.kind:
        case "text":
            column |= {"dataType": "string", "length": variable.length}
        case "number":
            column["dataType"] = "integer" if stored == pa.int64() else "double"
        case "boolean":
            column["dataType"] = "boolean"
        case _:
            # This tells a date, which SAS holds as a number, from the ISO 8601 text of a --DTC variable.
            column |= {"dataType": variable.kind, "targetDataType": "integer"}
    return column | ({"displayFormat": variable.format} if variable.format else {})
