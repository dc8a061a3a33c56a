"""Reads the licensed dictionaries that a user brings, into one table of codes and terms.

MedDRA's hierarchy is in the same table: a row whose level is `PT in HLT` links a `code` to its `parent`.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pyarrow as pa

from trialsql.analyses.check.model import Dictionary
from trialsql.errors import DataError
from trialsql.files import read_text
from trialsql.formats.containers.sheets import read_table
from trialsql.formats.metadata import Row, columns, table

_SCHEMA = columns("dictionary level code term is_current:bool parent")
_MAX_BYTES = 200_000_000
# Each level has a file, whose lines start with `code$term$`.
_MEDDRA_LEVELS = ("LLT", "PT", "HLT", "HLGT", "SOC")
_MEDDRA_FIELDS = 10
_HEADINGS = {"code": ["UNII", "conceptId", "NUI"], "term": ["Display Name", "PT", "Name"]}


def dictionary_terms(paths: Mapping[Dictionary, Path]) -> pa.Table:
    rows = (
        row | {"dictionary": name}
        for name, path in paths.items()
        for row in (_meddra(path) if name == "meddra" else _code_table(path))
    )
    return table(_SCHEMA, rows)


def _meddra(folder: Path) -> Iterator[Row]:
    files = _meddra_files(folder)
    links: set[tuple[str, str, str]] = set()
    for level in _MEDDRA_LEVELS:
        for code, term, *others in _meddra_lines(files[level]):
            # The later fields of an LLT are its PT, six old codes and its currency. A PT's second is its primary SOC.
            yield {"level": level, "code": code, "term": term, "is_current": level != "LLT" or others[7] != "N"}
            if level == "LLT":
                links.add(("LLT in PT", code, others[0]))
            if level == "PT":
                links.add(("PT in primary SOC", code, others[1]))
    for pt, hlt, hlgt, soc, *_ in _meddra_lines(files["MDHIER"]) if "MDHIER" in files else ():
        links |= {("PT in HLT", pt, hlt), ("PT in HLGT", pt, hlgt), ("PT in SOC", pt, soc), ("HLT in HLGT", hlt, hlgt)}
    for link, code, parent in sorted(links):
        if parent:
            yield {"level": link, "code": code, "parent": parent}


def _meddra_files(folder: Path) -> dict[str, Path]:
    """The files of one release, by their names in capitals."""
    files: dict[str, Path] = {}
    for file in sorted(folder.rglob("*")):
        if file.suffix.lower() == ".asc" and file.stem.upper() in (*_MEDDRA_LEVELS, "MDHIER"):
            other = files.setdefault(file.stem.upper(), file)
            if other != file:
                both = f"{other.relative_to(folder).as_posix()} and {file.relative_to(folder).as_posix()}"
                remedy = "Name the MedAscii folder of the version that the study was coded in."
                raise DataError(f"It has more than one version of MedDRA: {both}", remedy, file=folder)
    for level in _MEDDRA_LEVELS:
        if level not in files:
            raise DataError(f"It holds no {level.lower()}.asc", "Name MedDRA's MedAscii folder.", file=folder)
    return files


def _meddra_lines(file: Path) -> Iterator[list[str]]:
    """The fields of each line, filled up with empty ones."""
    for number, line in enumerate(read_text(file, most_bytes=_MAX_BYTES).split("\n"), 1):
        fields = line.rstrip("\r").split("$")
        if fields[0].isdecimal() and any(fields[1:2]):
            yield fields + [""] * (_MEDDRA_FIELDS - len(fields))
        elif line.strip():
            cause = "The line does not start with a code and a term"
            raise DataError(cause, "Use MedDRA's files as they came.", file=file, place=number)


def _code_table(path: Path) -> Iterator[Row]:
    for row in read_table(path, _HEADINGS, required=list(_HEADINGS)).rows:
        if row["code"] and row["term"]:
            yield {"code": row["code"], "term": row["term"]}
