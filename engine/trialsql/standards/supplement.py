"""The supplement: what the guides say only in prose. Ours is in specs/standards, and a sponsor's goes on top."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from trialsql.errors import DataError, Problem, did_you_mean
from trialsql.formats.containers.sheets import read_sheets
from trialsql.formats.metadata import Row, records, whole_number, yes_or_no
from trialsql.formats.standards.cells import CORES, TYPES, role_name
from trialsql.formats.standards.names import class_name, standard_name, version_key
from trialsql.formats.standards.reader import domain_name

_COMMON_HEADINGS = {"standard": [], "from_version": [], "to_version": [], "domain": ["Dataset"], "reason": []}
_HEADINGS: dict[str, dict[str, list[str]]] = {
    "variable": _COMMON_HEADINGS
    | {"variable": ["Variable Name"], "label": ["Variable Label"], "max_length": ["Length", "Maximum Length"]}
    | {name: [] for name in ("allowed", "after", "type", "role", "core", "overflow")},
    "domain": _COMMON_HEADINGS | {"class": [], "domain_label": ["Dataset Label", "Label"]},
}
_STANDARDS = ("SDTMIG", "SENDIG", "ADaMIG")
_MAX_OVERFLOW = 999


def _between(most: int, text: str) -> int | None:
    number = whole_number(text)
    return number if number and number <= most else None


_READERS: dict[str, tuple[Callable[[str], object], str]] = {
    "standard": (lambda text: name if (name := standard_name(text)) in _STANDARDS else None, ", ".join(_STANDARDS)),
    "from_version": (lambda text: version_key(text) or None, "a version such as 3.2"),
    "to_version": (lambda text: version_key(text) or None, "a version such as 3.2"),
    "class": (class_name, "a class such as Findings, Events or Interventions"),
    "allowed": (yes_or_no, "yes or no"),
    "type": (lambda text: TYPES.get(text.lower()), "Char or Num"),
    "core": (lambda text: CORES.get(text.lower()), "Req, Exp, Perm or Cond"),
    "role": (role_name, "a role such as Identifier, Timing or Record Qualifier"),
    "max_length": (lambda text: _between(32767, text), "a whole number above 0"),
    "overflow": (lambda text: _between(_MAX_OVERFLOW, text), f"a whole number from 1 to {_MAX_OVERFLOW}"),
    "domain": (domain_name, "a domain"),
    "after": (str.upper, "a variable"),
}


@dataclass
class StandardSupplement:
    """The rows that add to a standard or change it."""

    domains: list[Row] = field(default_factory=list)
    variables: list[Row] = field(default_factory=list)


def read_supplement(sponsor_files: Iterable[Path]) -> StandardSupplement:
    supplement = StandardSupplement()
    ours = Path(str(files("trialsql.specs"))) / "standards"
    for path in (ours / "domains.csv", ours / "variables.csv"):
        _read(path, supplement, sponsor=False)
    for path in sponsor_files:
        _read(path, supplement, sponsor=True)
    return supplement


def applicable(rows: list[Row], standard: str | None, version: str | None) -> Iterator[Row]:
    """The rows for one version of a guide. A version that is not known counts as the newest."""
    key = version_key(version or "") or (999,)
    for entry, row in enumerate(rows):
        first, last = row.get("from_version", ()), row.get("to_version", (9999,))
        assert isinstance(first, tuple) and isinstance(last, tuple)
        if row.get("standard", standard) == standard and first <= key <= last:
            yield row | {"entry": entry}


def _read(path: Path, supplement: StandardSupplement, *, sponsor: bool) -> None:
    problems: list[Problem] = []
    tables = 0
    for sheet in read_sheets(path):
        key = "variable" if sheet.table(_HEADINGS["variable"], ["variable"]) else "domain"
        if not (found := sheet.table(_HEADINGS[key], [key])):
            continue
        tables += 1
        # A misspelt heading would silently drop what its column says.
        problems += [
            Problem(
                f"There is no column {name}", did_you_mean(name, _HEADINGS[key]), path, sheet.place(found.header_number)
            )
            for name in found.columns
            if name not in _HEADINGS[key]
        ]
        for number, record in records(found):
            row, faults = _row(record, key)
            rows = supplement.variables if key == "variable" else supplement.domains
            rows.append(row | {"sponsor": sponsor, "origin": f"{path}, {sheet.place(number)}"})
            problems += [fault.at(path, sheet.place(number)) for fault in faults]
    if not tables:
        remedy = "Give it a column variable, or the columns domain and domain_label."
        problems.append(Problem("It is not a supplement", remedy, path))
    if problems:
        raise DataError(problems)


def _row(record: dict[str, str], key: str) -> tuple[Row, list[Problem]]:
    row: Row = {**record}
    faults = [] if key in record else [Problem(f"The {key} is blank", "Fill it in, or delete the row.")]
    for name, (read, expected) in _READERS.items():
        if name in record:
            row[name] = read(record[name])
            if row[name] is None:
                faults.append(Problem(f"{name} is {record[name]!r}", f"Write {expected}."))
    if "variable" in record and not re.fullmatch(r"[A-Z0-9_*][A-Z0-9_w-z]*", record["variable"]):
        row["variable"] = record["variable"].upper()
    return row, faults
