"""What a define.xml defines and what refers to it, documents included."""

from collections.abc import Iterable

from trialsql.formats.containers.xml import Element, attributes, local_name, text
from trialsql.formats.metadata import Row

_TARGETS = {
    "ItemOID": "ItemDef",
    "ParameterOID": "ItemDef",
    "ItemGroupOID": "ItemGroupDef",
    "CodeListOID": "CodeList",
    "RoleCodeListOID": "CodeList",
    "MethodOID": "MethodDef",
    "ComputationMethodOID": "MethodDef",
    "CommentOID": "CommentDef",
    "ValueListOID": "ValueListDef",
    "WhereClauseOID": "WhereClauseDef",
    "StandardOID": "Standard",
    "leafID": "leaf",
    "ArchiveLocationID": "leaf",
}
_DOCUMENT_ROLES = {"AnnotatedCRF": "acrf", "SupplementalDoc": "supplemental"}
_OWNERS = {"MethodDef": "method", "CommentDef": "comment", **_DOCUMENT_ROLES}


def pages(element: Element) -> str | None:
    """The pages or named destinations under an element, as `3 4 7-9`."""
    found: list[str] = []
    for given in map(attributes, element.iter("{*}PDFPageRef")):
        found += given.get("PageRefs", "").split()
        if span := [given[end] for end in ("FirstPage", "LastPage") if end in given]:
            found.append("-".join(dict.fromkeys(span)))
    return " ".join(found) or None


def rows(metadata: Element) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {
        "define_definitions": [],
        "define_references": [],
        "define_document_refs": [],
        "define_documents": [],
    }
    _walk([metadata], "Study", "Study", None, found)
    roles = {ref["leaf_id"]: ref["owner"] for ref in found["define_document_refs"] if ref["owner"] == "supplemental"}
    roles |= {ref["leaf_id"]: ref["owner"] for ref in found["define_document_refs"] if ref["owner"] == "acrf"}
    for document in found["define_documents"]:
        document["role"] = document["role"] or roles.get(document["leaf_id"])
    return found


def _walk(
    elements: Iterable[Element], parent_tag: str, owner: str, owner_oid: str | None, found: dict[str, list[Row]]
) -> None:
    """Add the links in and under these elements to `found`. `owner` is the nearest enclosing element with an OID."""
    for element in elements:
        tag, given, line = local_name(element.tag), attributes(element), element.sourceline
        oid = given.get("ID" if tag == "leaf" else "OID")
        within, within_oid = (tag, oid) if oid else (owner, owner_oid)
        if oid:
            kind = "MethodDef" if tag == "ComputationMethod" and parent_tag == "MetaDataVersion" else tag
            found["define_definitions"].append({"element": kind, "oid": oid, "line": line})
        found["define_references"] += [
            {"element": _TARGETS[name], "oid": value, "referrer": f"{within} {within_oid or ''}".strip(), "line": line}
            for name, value in given.items()
            if name in _TARGETS
        ]
        if tag == "leaf":
            role = "dataset" if parent_tag == "ItemGroupDef" else None
            found["define_documents"].append(
                {"leaf_id": oid, "href": given.get("href"), "title": text(element, "title"), "role": role, "line": line}
            )
        elif tag == "DocumentRef":
            found["define_document_refs"].append(
                {"owner": _OWNERS.get(parent_tag, parent_tag.lower()), "owner_oid": owner_oid}
                | {"leaf_id": given.get("leafID"), "pages": pages(element), "line": line}
            )
        elif len(element):
            _walk(element.iterchildren("{*}*"), tag, within, within_oid, found)
