"""Reads controlled terminology: NCI's text, Excel and ODM XML files, and CDISC Library's CSV."""

import re
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from trialsql.cache import cached
from trialsql.errors import DataError
from trialsql.formats.containers.sheets import SheetTable, read_sheets
from trialsql.formats.containers.xml import attributes, child, children, is_xml, parse_xml, text
from trialsql.formats.metadata import Row, columns, records, table, yes_or_no

SCHEMAS = {
    "terminology_codelists": columns("package release codelist_code codelist name extensible:bool definition"),
    "terminology_terms": columns("package release codelist_code codelist code term synonyms preferred_term"),
}

_HEADINGS = {
    "code": ["Code", "NCI Code", "Concept Code"],
    "codelist_code": ["Codelist Code"],
    "extensible": ["Codelist Extensible (Yes/No)", "Codelist Extensible"],
    "name": ["Codelist Name"],
    "term": ["CDISC Submission Value", "Submission Value"],
    "synonyms": ["CDISC Synonym(s)"],
    "definition": ["CDISC Definition"],
    "preferred_term": ["NCI Preferred Term"],
    "release": ["Standard and Date"],
}
_PACKAGES = ("SDTM", "ADaM", "SEND", "CDASH", "Define-XML", "Protocol", "QRS", "COA")


@dataclass(frozen=True)
class Release:
    """One file of terminology. Where nothing in it names its package or date, the file's name stands in."""

    path: Path
    package: str
    release: str
    tables: dict[str, pa.Table]


def read_terminology(path: Path) -> Release:
    return Release(path, *cached("terminology", [path], lambda: _read(path)))


def _read(path: Path) -> tuple[str, str, dict[str, pa.Table]]:
    """The package, the release and the tables."""
    titles, codelists, terms = _from_odm(path) if is_xml(path) else _from_sheet(path)
    if not codelists:
        raise DataError("It holds no codelists", "Name a terminology file from NCI or CDISC Library.", file=path)
    described = " ".join([*titles, path.name])
    stem = path.name.partition(".")[0]
    named = re.search("|".join(rf"(?<![a-z]){name}(?![a-z])" for name in _PACKAGES), described, re.IGNORECASE)
    package = next(name for name in _PACKAGES if name.lower() == named[0].lower()) if named else _package(codelists)
    dated = re.search(r"(20\d\d)[-_]?([01]\d)(?:[-_]?([0-3]\d))?(?!\d)", described)
    identity = {"package": package or stem, "release": "-".join(filter(None, dated.groups())) if dated else stem}
    tables = {
        name: table(schema, (row | identity for row in rows))
        for (name, schema), rows in zip(SCHEMAS.items(), (codelists, terms), strict=True)
    }
    return identity["package"], identity["release"], tables


def _package(codelists: list[Row]) -> str | None:
    names = {codelist["codelist"] for codelist in codelists}
    if "AESEV" in names:
        return "SDTM"
    return "ADaM" if "DATEFL" in names else None


def _from_sheet(path: Path) -> tuple[list[str], list[Row], list[Row]]:
    needed = ("code", "codelist_code", "term")
    found = next(filter(None, (sheet.table(_HEADINGS, needed) for sheet in read_sheets(path))), None)
    if not found:
        raise DataError(
            "It is not terminology: no header has Code, Codelist Code and CDISC Submission Value",
            "Name a terminology file from NCI or CDISC Library.",
            file=path,
        )
    codelists: dict[str, Row] = {}
    terms: list[Row] = []
    titles = {found.sheet.name: None}
    for number, record in records(found):
        titles[record.pop("release", "")] = None
        if "codelist_code" in record and record["codelist_code"] != record.get("code"):
            _require(record, "term", "CDISC Submission Value", found, number)
            terms.append({**record})
        elif len(record) > 1:
            _require(record, "code", "Code", found, number)
            codelists.setdefault(record["code"], _codelist(record, record["code"], record.get("term")))
    for term in terms:
        code = str(term["codelist_code"])
        if code not in codelists:
            # An extract may hold terms without their codelist's own row.
            codelists[code] = {"codelist_code": code, "name": term.get("name")}
            codelists[code]["extensible"] = yes_or_no(str(term.get("extensible")))
        term["codelist"] = codelists[code].get("codelist")
    unique = {(term["codelist_code"], term.get("code"), term["term"]): term for term in terms}
    return list(titles), list(codelists.values()), list(unique.values())


def _require(record: dict[str, str], field: str, heading: str, found: SheetTable, number: int) -> None:
    if field not in record:
        remedy = "Fill it in, or download the file again. Some programs blank the term NA when they save."
        raise DataError(f"{heading} is blank", remedy, file=found.sheet.path, place=found.sheet.place(number))


def _codelist(record: dict[str, str], code: str | None, short_name: str | None) -> Row:
    return {**record, "codelist_code": code, "codelist": short_name, "extensible": yes_or_no(record.get("extensible"))}


def _from_odm(path: Path) -> tuple[list[str], list[Row], list[Row]]:
    root = parse_xml(path)
    codelists: list[Row] = []
    terms: list[Row] = []
    for element in root.iterfind("{*}Study/{*}MetaDataVersion/{*}CodeList"):
        given = attributes(element)
        if "ExtCodeID" not in given:
            continue
        record = {"name": given.get("Name", ""), "extensible": given.get("CodeListExtensible", "")}
        short_name = text(element, "CDISCSubmissionValue") or given.get("OID", "").rpartition(".")[2]
        definition = text(child(element, "Description"), "TranslatedText")
        codelists.append(_codelist(record, given["ExtCodeID"], short_name) | {"definition": definition})
        terms += [
            {
                "codelist_code": given["ExtCodeID"],
                "codelist": short_name,
                "code": attributes(term).get("ExtCodeID"),
                "term": term.get("CodedValue", "").strip(),
                "synonyms": "; ".join(filter(None, map(text, children(term, "CDISCSynonym")))) or None,
                "preferred_term": text(term, "PreferredTerm"),
            }
            for term in element.iterchildren("{*}EnumeratedItem", "{*}CodeListItem")
        ]
    return [root.get("FileOID", "")], codelists, terms
