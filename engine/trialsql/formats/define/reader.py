"""Reads define.xml 1.0, 2.0 and 2.1. A faulty file still loads, so that rules can report its faults."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from trialsql.errors import DataError
from trialsql.formats.containers.xml import Element, attributes, child, children, local_name, parse_xml, text
from trialsql.formats.define import links as define_links
from trialsql.formats.define import values as define_values
from trialsql.formats.define.tables import SCHEMAS
from trialsql.formats.metadata import Row, table, whole_number, yes_or_no
from trialsql.formats.standards.names import class_name, guide_version, standard_name, version_key

_GUIDES = ("SDTMIG", "ADaMIG", "SENDIG")


@dataclass(frozen=True)
class Define:
    """A define.xml as flat tables.

    `standard` and `standard_version` are those of the guide that most of the datasets follow.
    """

    path: Path
    version: str | None
    standard: str | None
    standard_version: str | None
    tables: dict[str, pa.Table]
    root: Element | None = None


def find_define(folder: Path) -> Path | None:
    """The folder's define.xml, in any case of letters, else its only define*.xml."""
    found = sorted(p for p in folder.glob("*") if re.fullmatch(r"define.*\.xml", p.name, re.IGNORECASE))
    exact = [path for path in found if path.name.lower() == "define.xml"]
    if exact:
        return exact[0]
    return found[0] if len(found) == 1 else None


def read_define(path: Path) -> Define:
    root = parse_xml(path)
    metadata = child(root, "Study", "MetaDataVersion")
    if local_name(root.tag) != "ODM" or metadata is None or not (version := _version(metadata)):
        raise DataError(
            "It is not a define.xml: it has no MetaDataVersion of Define-XML", "Name the study's define.xml.", file=path
        )
    rows = _DefineReader(metadata).rows()
    if version == "1.0":
        rows["define_values"], rows["define_where"] = define_values.of_version_1(metadata, rows)
    else:
        rows["define_values"], rows["define_where"] = define_values.of_version_2(metadata, rows)
    rows |= define_links.rows(metadata)
    standard, standard_version = _main_guide(rows)
    study = child(root, "Study", "GlobalVariables")
    rows["define_study"] = [
        {
            "file": path.name,
            "define_version": version,
            "study_oid": attributes(child(root, "Study")).get("OID"),
            "study_name": text(study, "StudyName"),
            "study_description": text(study, "StudyDescription"),
            "protocol": text(study, "ProtocolName"),
            "standard": standard,
            "standard_version": standard_version,
            "created": root.get("CreationDateTime"),
            "line": metadata.sourceline,
        }
    ]
    tables = {name: table(schema, rows.get(name, ())) for name, schema in SCHEMAS.items()}
    return Define(path, version, standard, standard_version, tables, root)


def _version(metadata: Element) -> str | None:
    spaces = " ".join(map(str, metadata.nsmap.values()))
    found = re.search(r"/ns/def/v(\d\.\d)", spaces) or re.match(
        r"(\d\.\d)", attributes(metadata).get("DefineVersion", "")
    )
    return found[1] if found else None


def _main_guide(rows: dict[str, list[Row]]) -> tuple[str | None, str | None]:
    used = [dataset["standard_oid"] for dataset in rows["define_datasets"]]
    guides = [
        (standard_name(str(row["name"])), row["version"] and str(row["version"]), used.count(row["oid"]))
        for row in rows["define_standards"]
        if row["type"] == "IG" and row["name"]
    ]
    if not guides:
        return None, None
    name, version, _ = max(guides, key=lambda guide: (guide[0] in _GUIDES, guide[2], version_key(str(guide[1]))))
    return name, guide_version(name, str(version)) if version else None


def _description(element: Element, name: str = "Description") -> str | None:
    """The English text where there are several languages."""
    holder = child(element, name)
    texts = [] if holder is None else list(children(holder, "TranslatedText"))
    english = [each for each in texts if attributes(each).get("lang", "en").lower().startswith("en")]
    return text(next(iter(english or texts), holder))


def _nci_code(element: Element) -> str | None:
    aliases = map(attributes, children(element, "Alias"))
    return next((a.get("Name") for a in aliases if a.get("Context", "").lower() == "nci:extcodeid"), None)


def _upper(name: str | None) -> str | None:
    return name and name.upper()


class _DefineReader:
    """The definitions, in file order. Where an OID is defined twice, references mean the first."""

    def __init__(self, metadata: Element) -> None:
        self._metadata = metadata
        self._comments: list[Row] = [
            {"oid": attributes(each).get("OID"), "text": _description(each), "line": each.sourceline}
            for each in children(metadata, "CommentDef")
        ]
        self._comment_text = {row["oid"]: row["text"] for row in reversed(self._comments)}

    def rows(self) -> dict[str, list[Row]]:
        origins: list[Row] = []
        items = [self._item(each, origins) for each in children(self._metadata, "ItemDef")]
        by_oid = {item["oid"]: item for item in reversed(items)}
        datasets: list[Row] = []
        variables: list[Row] = []
        keys: list[Row] = []
        for order, group in enumerate(children(self._metadata, "ItemGroupDef"), 1):
            datasets.append(self._dataset(group, order))
            own = list(_variables(group, datasets[-1], by_oid))
            variables += own
            keys += _keys(group, datasets[-1], own)
        codelists = list(children(self._metadata, "CodeList"))
        return {
            "define_standards": list(self._standards()),
            "define_datasets": datasets,
            "define_items": items,
            "define_variables": variables,
            "define_keys": keys,
            "define_origins": origins,
            "define_codelists": [_codelist(each) for each in codelists],
            "define_terms": [term for each in codelists for term in _terms(each)],
            "define_methods": list(self._methods()),
            "define_comments": self._comments,
        }

    def _standards(self) -> Iterator[Row]:
        given = attributes(self._metadata)
        if "StandardName" in given:
            name, version, line = given["StandardName"], given.get("StandardVersion"), self._metadata.sourceline
            yield {"oid": None, "name": name, "type": "IG", "version": version, "line": line}
        for standard in self._metadata.iterfind("{*}Standards/{*}Standard"):
            given = attributes(standard)
            yield {
                "oid": given.get("OID"),
                "name": given.get("Name"),
                "type": _upper(given.get("Type")),
                "publishing_set": given.get("PublishingSet"),
                "version": given.get("Version"),
                "status": given.get("Status"),
                "comment_oid": given.get("CommentOID"),
                "line": standard.sourceline,
            }

    def _described(self, element: Element, given: dict[str, str]) -> Row:
        """What datasets and items share. Version 1.0 has in attributes what later versions have in elements."""
        return {
            "oid": given.get("OID"),
            "label": given.get("Label") or _description(element),
            "comment_oid": given.get("CommentOID"),
            "comment": given.get("Comment") or self._comment_text.get(given.get("CommentOID", "")),
            "line": element.sourceline,
        }

    def _dataset(self, group: Element, order: int) -> Row:
        given = attributes(group)
        class_ = given.get("Class") or attributes(child(group, "Class")).get("Name")
        return self._described(group, given) | {
            "dataset": _upper(given.get("Name")),
            "sas_name": given.get("SASDatasetName"),
            "domain": _upper(given.get("Domain")),
            "class": class_,
            "known_class": class_name(class_),
            "subclass": attributes(child(group, "Class", "SubClass")).get("Name"),
            "structure": given.get("Structure"),
            "purpose": given.get("Purpose"),
            "repeating": yes_or_no(given.get("Repeating")),
            "is_reference": yes_or_no(given.get("IsReferenceData")),
            "has_no_data": bool(yes_or_no(given.get("HasNoData"))),
            "non_standard": bool(yes_or_no(given.get("IsNonStandard"))),
            "standard_oid": given.get("StandardOID"),
            "leaf_id": given.get("ArchiveLocationID"),
            "href": attributes(child(group, "leaf")).get("href"),
            "dataset_order": order,
        }

    def _item(self, item: Element, all_origins: list[Row]) -> Row:
        given = attributes(item)
        origins = list(_origins(item, given))
        all_origins += origins
        first = origins[0] if origins else {}
        data_type = given.get("DataType")
        return self._described(item, given) | {
            "name": given.get("Name"),
            "variable": _upper(given.get("Name")),
            "sas_name": given.get("SASFieldName"),
            "data_type": data_type,
            "type": data_type and ("Num" if data_type.lower() in ("integer", "float", "double") else "Char"),
            "length": whole_number(given.get("Length")),
            "significant_digits": whole_number(given.get("SignificantDigits")),
            "display_format": given.get("DisplayFormat"),
            "codelist_oid": attributes(child(item, "CodeListRef")).get("CodeListOID"),
            "value_list_oid": attributes(child(item, "ValueListRef")).get("ValueListOID"),
            "method_oid": given.get("ComputationMethodOID"),
            "origin": first.get("origin"),
            "origin_source": first.get("origin_source"),
            "origin_text": first.get("text"),
            "pages": " ".join(str(origin["pages"]) for origin in origins if origin["pages"]) or None,
        }

    def _methods(self) -> Iterator[Row]:
        for method in self._metadata.iterchildren("{*}MethodDef", "{*}ComputationMethod"):
            given = attributes(method)
            is_version_1 = local_name(method.tag) == "ComputationMethod"
            yield {
                "oid": given.get("OID"),
                "name": given.get("Name", given.get("OID")),
                "type": "Computation" if is_version_1 else given.get("Type"),
                "text": text(method) if is_version_1 else _description(method),
                "expression": text(method, "FormalExpression"),
                "line": method.sourceline,
            }


def _origins(item: Element, given: dict[str, str]) -> Iterator[Row]:
    oid = given.get("OID")
    if written := given.get("Origin"):
        on_form = re.match(r"CRF\b", written, re.IGNORECASE)
        pages = " ".join(re.findall(r"\d+(?:-\d+)?", re.sub(r" ?- ?", "-", written))) if on_form else None
        origin = "CRF" if on_form else written
        yield {"item_oid": oid, "origin": origin, "pages": pages, "line": item.sourceline}
    for element in children(item, "Origin"):
        about = attributes(element)
        yield {
            "item_oid": oid,
            "origin": about.get("Type"),
            "origin_source": about.get("Source"),
            "text": _description(element),
            "pages": define_links.pages(element),
            "line": element.sourceline,
        }


def _variables(group: Element, dataset: Row, items: dict[object, Row]) -> Iterator[Row]:
    for position, reference in enumerate(children(group, "ItemRef"), 1):
        given = attributes(reference)
        yield define_values.referenced_item(reference, items) | {
            "dataset_oid": dataset["oid"],
            "dataset": dataset["dataset"],
            "variable_order": whole_number(given.get("OrderNumber", str(position))),
            "key_sequence": whole_number(given.get("KeySequence")),
            "role": given.get("Role"),
            "non_standard": bool(yes_or_no(given.get("IsNonStandard"))),
        }


def _keys(group: Element, dataset: Row, variables: list[Row]) -> list[Row]:
    listed = re.findall(r"[^\s,;]+", attributes(group).get("DomainKeys", "").upper())
    if not listed:
        keys = [variable for variable in variables if variable["key_sequence"] is not None and "variable" in variable]
        return sorted(keys, key=lambda key: int(str(key["key_sequence"])))
    sequence: dict[object, int] = {name: number for number, name in enumerate(listed, 1)}
    for variable in variables:
        variable["key_sequence"] = sequence.get(variable.get("variable"))
    return [
        {"dataset": dataset["dataset"], "variable": name, "key_sequence": number, "line": group.sourceline}
        for number, name in enumerate(listed, 1)
    ]


def _codelist(codelist: Element) -> Row:
    given, external = attributes(codelist), child(codelist, "ExternalCodeList")
    return {
        "oid": given.get("OID"),
        "name": given.get("Name"),
        "data_type": given.get("DataType"),
        "codelist_code": _nci_code(codelist),
        "dictionary": None if external is None else attributes(external).get("Dictionary", given.get("Name")),
        "dictionary_version": attributes(external).get("Version"),
        "standard_oid": given.get("StandardOID"),
        "non_standard": bool(yes_or_no(given.get("IsNonStandard"))),
        "comment_oid": given.get("CommentOID"),
        "line": codelist.sourceline,
    }


def _terms(codelist: Element) -> Iterator[Row]:
    oid = attributes(codelist).get("OID")
    for position, term in enumerate(codelist.iterchildren("{*}CodeListItem", "{*}EnumeratedItem"), 1):
        given = attributes(term)
        yield {
            "codelist_oid": oid,
            # Leading blanks are part of a value. Trailing ones are not, as in SAS.
            "term": term.get("CodedValue", "").rstrip() or None,
            "decode": _description(term, "Decode"),
            "code": _nci_code(term),
            "extended": bool(yes_or_no(given.get("ExtendedValue"))),
            "term_order": whole_number(given.get("OrderNumber", str(position))),
            "line": term.sourceline,
        }
