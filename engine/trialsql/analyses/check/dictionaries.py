"""Reads the licensed dictionaries that a user brings, into one table of codes and terms."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pyarrow as pa

from trialsql.analyses.check.model import Dictionary
from trialsql.errors import DataError
from trialsql.files import read_text
from trialsql.formats.containers.sheets import read_table
from trialsql.formats.metadata import Row, columns, table

_SCHEMA = columns("dictionary level code term")
_MOST_BYTES = 200_000_000
# Each of MedDRA's files starts its lines with `code$term$`.
_MEDDRA_LEVELS = ("LLT", "PT", "HLT", "HLGT", "SOC")
_HEADINGS = {"code": ["UNII", "conceptId", "NUI"], "term": ["Display Name", "PT", "Name"]}


def dictionary_terms(paths: Mapping[Dictionary, Path]) -> pa.Table:
    rows = (
        row | {"dictionary": name}
        for name, path in paths.items()
        for row in (_meddra(path) if name == "meddra" else _code_table(path))
    )
    return table(_SCHEMA, rows)


def _meddra(folder: Path) -> Iterator[Row]:
    files = {file.stem.upper(): file for file in sorted(folder.rglob("*")) if file.suffix.lower() == ".asc"}
    for level in _MEDDRA_LEVELS:
        if level not in files:
            raise DataError(f"It holds no {level.lower()}.asc", "Name MedDRA's MedAscii folder.", file=folder)
        for number, line in enumerate(read_text(files[level], most_bytes=_MOST_BYTES).split("\n"), 1):
            code, _, rest = line.partition("$")
            if code.isdecimal() and rest:
                yield {"level": level, "code": code, "term": rest.partition("$")[0]}
            elif line.strip():
                cause = "The line does not start with a code and a term"
                raise DataError(cause, "Use MedDRA's files as they came.", file=files[level], place=number)


def _code_table(path: Path) -> Iterator[Row]:
    for row in read_table(path, _HEADINGS, required=list(_HEADINGS)).rows:
        if row["code"] and row["term"]:
            yield {"code": row["code"], "term": row["term"]}
