"""Reads exports of a standard: eSHARE workbooks, CDISC Library's CSV, and a sponsor's files in those layouts."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from trialsql.cache import cached
from trialsql.errors import DataError, Problem, did_you_mean
from trialsql.formats.containers.sheets import SheetTable, read_sheets
from trialsql.formats.metadata import Row, records, whole_number
from trialsql.formats.standards.cells import CORES, TYPES, controlled_terms, one_line, role_name
from trialsql.formats.standards.names import (
    ADAM_CLASSES,
    ALL_CLASSES,
    GENERAL_CLASSES,
    adam_subclass,
    class_name,
    standard_name,
)

_DOMAIN = ["Domain Prefix", "Dataset Name", "Domain Name", "Dataset"]
_VARIABLE_HEADINGS = {
    "version": [],
    "position": ["Seq. For Order", "Variable Order", "Order"],
    "class": ["Observation Class", "Class", "Data Structure Name"],
    "domain": _DOMAIN,
    "variable": ["Variable Name"],
    "label": ["Variable Label"],
    "type": ["Type", "Data Type", "Variable Type"],
    "role": [],
    "core": [],
    "length": ["Max Length", "Maximum Length"],
    "allowed": [],
    "domain_label": ["Dataset Label"],
    "terms": [
        "Controlled Terms, Codelist or Format",
        "Controlled Terms or Format",
        "Codelist/Controlled Terms",
        "Controlled Terms",
        "Codelist",
    ],
    "codelist_codes": ["CDISC CT Codelist Code(s)"],
    "codelist_names": ["Codelist Submission Values", "CDISC CT Codelist Submission Value(s)"],
    "described": ["Described Value Domain(s)"],
    "value_list": ["Value List Value"],
    "notes": ["CDISC Notes", "CDISC Notes (for domains) Description (for General Classes)", "Description"],
}
_DATASET_HEADINGS = {
    "version": [],
    "domain": [*_DOMAIN, "Data Structure Name"],
    "domain_label": ["Dataset Label", "Data Structure Description", "Label"],
    "structure": ["Structure", "Domain Structure", "Dataset Description", "CDISC Notes"],
}
_NAMED_VERSION = re.compile(
    r"(?<![a-z])(sdtm|send|adam)[ _-]*(ig)?[ _-]*v?(\d{1,2}(?:[._-]+\d{1,2})+)(?!\d)", re.IGNORECASE
)
_MAX_PROBLEMS = 20


@dataclass
class Export:
    """What one file says of one version. A variable without a domain is the model's, for a whole class.

    `name` is SDTMIG, SENDIG, ADaMIG, SDTM (the model alone), or None for a sponsor's standard.
    """

    path: Path
    name: str | None
    version: str
    model: str | None = None
    follows: tuple[str, str | None] | None = None
    variables: list[Row] = field(default_factory=list)
    datasets: list[Row] = field(default_factory=list)


def read_exports(path: Path) -> list[Export]:
    def stated() -> list[dict[str, Any]]:
        return [vars(each) | {"path": None} for each in _read(path)]

    # The folder's name may be what states the version.
    kept = cached("standard", [path, path.parent.name], stated)
    return [replace(Export(**each), path=path, follows=tuple(each["follows"] or ()) or None) for each in kept]


def _read(path: Path) -> list[Export]:
    exports: dict[tuple[str | None, str], Export] = {}
    problems: list[Problem] = []

    @cache
    def export_for(version: str, sheet: str) -> Export:
        new = _identify(path, version, sheet)
        return exports.setdefault((new.name, new.version), new)

    sheets = read_sheets(path)
    tables = [sheet.table(_VARIABLE_HEADINGS, ("variable", "label", "type")) for sheet in sheets]
    for found in filter(None, tables):
        for number, record in records(found):
            if "variable" in record and len(record) > 1:
                faults = _add_variable(export_for(record.get("version", ""), found.sheet.name), record, number)
                problems += [fault.at(path, found.sheet.place(number)) for fault in faults]
    if problems:
        raise DataError(problems[:_MAX_PROBLEMS])
    for sheet, variables in zip(sheets, tables, strict=True):
        listing = None if variables else sheet.table(_DATASET_HEADINGS, ("domain", "domain_label"))
        if listing and listing.rows:
            _add_datasets(list(exports.values()) or [export_for(listing.rows[0]["version"], sheet.name)], listing)
    if not exports:
        raise DataError(
            "It is not a standard: no header has Variable Name, Variable Label and Type over rows of variables",
            "Name a workbook or CSV file exported from CDISC Library, or one in the same layout.",
            file=path,
        )
    return list(exports.values())


def _identify(path: Path, written: str, sheet: str) -> Export:
    """The Version column decides. If it is blank or only a number, the name of the sheet, file or folder helps."""
    if written and not re.fullmatch(r"[vV]?\d+(\.\d+)+", written):
        named = _named_versions(written)
        name = next(iter(named), None)
        # Further words, as in `Acme SDTMIG 3.3`, make it a sponsor's.
        if name and not re.search("[a-z]", _NAMED_VERSION.sub("", written).lower().replace("cdisc", "")):
            return Export(path, name, named[name], named.get("SDTM"))
        return Export(path, None, written, follows=(name, named[name]) if name else None)
    number = written.lstrip("vV")
    for named in map(_named_versions, (sheet, path.stem, path.parent.name)):
        if name := next(iter(named), None):
            return Export(path, name, number or named[name], named.get("SDTM"))
    return Export(path, "SDTMIG", number) if number.startswith("3.") else Export(path, None, number or path.stem)


def _named_versions(text: str) -> dict[str, str]:
    """Each CDISC standard in a text such as `SDTM 1.4 SDTMIG 3.2` or `adam_ig_1-0`, a guide before the model."""
    named = {}
    for name, guide, digits in _NAMED_VERSION.findall(text):
        is_model = name.upper() == "SDTM" and not guide and not digits.startswith("3")
        named["SDTM" if is_model else str(standard_name(name))] = re.sub(r"\D+", ".", digits)
    return dict(sorted(named.items(), key=lambda entry: entry[0] == "SDTM"))


def _add_variable(export: Export, record: dict[str, str], number: int) -> list[Problem]:
    if record.get("allowed", "").lower() in ("false", "no", "n"):
        return []
    spelling = record.get("class", "")
    for_all = re.fullmatch(r"all\W*class(es)?|general\W*observations?", spelling, re.IGNORECASE)
    class_ = ALL_CLASSES if for_all else class_name(spelling) or spelling or None
    domain = domain_name(record.get("domain")) or ADAM_CLASSES.get(class_ or "")
    if not domain and (subclass := adam_subclass(spelling)):
        class_, domain = subclass
    if not domain and class_ and class_name(class_) and class_ not in GENERAL_CLASSES:
        # These are variables for associated persons, or of a dataset whose name was blanked to delete it.
        return []
    name = re.sub(r"\s", "", record["variable"]).replace("–", "--").replace("—", "--")
    type_, core = TYPES.get(record.get("type", "").lower()), CORES.get(record.get("core", "").lower())
    length = whole_number(record.get("length", "").strip("$."))
    export.variables.append(
        {
            "class": class_,
            "domain": domain,
            # In an ADaM name, the small letters of TRTxxP stand for numbers.
            "variable": name
            if class_ in ADAM_CLASSES and re.fullmatch(r"[A-Z0-9_*][A-Z0-9_w-z]*", name)
            else name.upper(),
            "label": one_line(record.get("label")),
            "type": type_,
            "role": role_name(record.get("role")),
            "core": core,
            "length": length,
            "position": whole_number(record.get("position")),
            "notes": one_line(record.get("notes")),
            "line": number,
            **controlled_terms(record, name),
        }
    )
    if domain and "domain_label" in record:
        export.datasets.append({"domain": domain, "domain_label": record["domain_label"]})
    faults = [
        (not type_, f"has the type {record.get('type', '')!r}", "Write Char or Num."),
        ("core" in record and not core, f"has the core {record.get('core')!r}", "Write Req, Exp, Perm or Cond."),
        ("length" in record and not length, f"has the length {record.get('length')!r}", "Write a whole number."),
    ]
    problems = [Problem(f"{name} {cause}", remedy) for is_fault, cause, remedy in faults if is_fault]
    if not domain and class_ not in (general := (ALL_CLASSES, *GENERAL_CLASSES)):
        cause = f"{name} has no domain, and {spelling!r} is not a general class"
        problems.append(Problem(cause, f"Give its domain, or its class. {did_you_mean(spelling, general)}"))
    return problems


def domain_name(written: str | None) -> str | None:
    name = (written or "").upper()
    return "SUPPQUAL" if re.fullmatch(r"SUPP(--|XX|[A-Z0-9]{2,4})", name) else name or None


def _add_datasets(exports: Iterable[Export], listing: SheetTable) -> None:
    for export in exports:
        for _, record in records(listing):
            # A sheet copied from another version's workbook has that version's labels.
            is_own = "version" not in record or _identify(export.path, record["version"], "").version == export.version
            export.datasets.append(
                {
                    "domain": domain_name(record.get("domain")),
                    "domain_label": one_line(record.get("domain_label")) if is_own else None,
                    "structure": one_line(record.get("structure")),
                }
            )
