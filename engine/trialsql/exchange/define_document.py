"""A define.xml to add Analysis Results Metadata to: a copy of the study's, or a new one for just the datasets used."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from lxml import etree

from trialsql.data.table import Table
from trialsql.errors import DataError
from trialsql.exchange.common import new_id
from trialsql.formats.containers.compression import open_inflated
from trialsql.formats.containers.xml import Element, child, local_name
from trialsql.formats.datasets.dataset import reading
from trialsql.formats.define.reader import read_define
from trialsql.log import run_time
from trialsql.spec.arm import Item, ItemGroup, item_groups
from trialsql.version import VERSION

_ODM = "http://www.cdisc.org/ns/odm/v1.3"
_ARM = "http://www.cdisc.org/ns/arm/v1.0"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# The children of MetaDataVersion, in the schema's order.
_ORDER = (
    *("Standards", "AnnotatedCRF", "SupplementalDoc", "ValueListDef", "WhereClauseDef", "ItemGroupDef", "ItemDef"),
    *("CodeList", "MethodDef", "CommentDef", "leaf", "AnalysisResultDisplays"),
)


class DefineDocument:
    """A define.xml that is being edited.

    Tags and attributes are written with their usual prefixes, as in `def:CommentDef`.
    """

    def __init__(self, root: Element, version: str, groups: Iterable[ItemGroup]) -> None:
        self.root = root
        self.version = version
        self.groups = {group.name: group for group in groups}
        self._spaces = _namespaces(version)
        self._oids = {element.get("OID", "") for element in root.iter("{*}*")}

    @property
    def metadata(self) -> Element:
        found = child(self.root, "Study", "MetaDataVersion")
        assert found is not None
        return found

    def oid(self, wanted: str) -> str:
        self._oids.add(oid := new_id(wanted, self._oids))
        return oid

    def release(self, element: Element) -> None:
        """Remove an element, and free the OIDs in it."""
        self._oids -= {inner.get("OID", "") for inner in element.iter("{*}*")}
        if (parent := element.getparent()) is not None:
            parent.remove(element)

    def add(self, parent: Element, tag: str, content: str | None = None, /, **attributes: str) -> Element:
        """A last child of `parent`. An attribute `def_Name` is def:Name."""
        element = etree.SubElement(parent, self._qualified(tag, f"{{{_ODM}}}"))
        for name, value in attributes.items():
            element.set(self._qualified(name.replace("_", ":")), _NOT_IN_XML.sub("\ufffd", value))
        element.text = content and _NOT_IN_XML.sub("\ufffd", content)
        return element

    def define(self, tag: str, /, **attributes: str) -> Element:
        """A child of MetaDataVersion, in its place."""
        later = _ORDER[_ORDER.index(tag.rpartition(":")[2]) + 1 :]
        following = next((e for e in self.metadata.iterchildren("{*}*") if local_name(e.tag) in later), None)
        element = self.add(self.metadata, tag, None, **attributes)
        if following is not None:
            following.addprevious(element)
        return element

    def describe(self, parent: Element, content: str) -> None:
        self.add(self.add(parent, "Description"), "TranslatedText", content).set(_LANGUAGE, "en")

    def content(self) -> bytes:
        prefixes = [prefix for element in self.root.iter("{*}*") for prefix in element.nsmap if prefix]
        declared = {"arm": _ARM}
        etree.cleanup_namespaces(self.root, declared, [p for p in set(prefixes) if not re.fullmatch(r"ns\d+", p)])
        etree.indent(self.root)
        return etree.tostring(self.root.getroottree(), xml_declaration=True, encoding="UTF-8", pretty_print=True)

    def _qualified(self, name: str, default: str = "") -> str:
        prefix, _, local = name.rpartition(":")
        return f"{{{self._spaces[prefix]}}}{local}" if prefix else default + local


def copy_of(path: Path, version: str | None) -> DefineDocument:
    define = read_define(path)
    if define.version not in ("2.0", "2.1"):
        cause = f"It is Define-XML {define.version}, and ARM 1.0 goes with 2.0 or 2.1"
        raise DataError(cause, "Leave out --define to write the ARM by itself.", file=path)
    if version and version != define.version:
        raise DataError(f"It is Define-XML {define.version}, not {version}", "Leave out --define-version.", file=path)
    # The file has passed the strict parser. This one also keeps its comments and its style sheet.
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    with reading(path), open_inflated(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
        root = etree.fromstring(stream.read(), parser)
    return DefineDocument(root, define.version, item_groups(define).values())


def new_define(version: str, datasets: Sequence[tuple[Table, str]], name: str) -> DefineDocument:
    """A minimal define.xml for these datasets. `datasets` pairs each table with its ADaM class."""
    root = etree.Element(f"{{{_ODM}}}ODM", nsmap={None: _ODM, **_namespaces(version)})  # type: ignore[dict-item]
    document = DefineDocument(root, version, ())
    root.attrib.update(
        {
            "ODMVersion": "1.3.2",
            "FileType": "Snapshot",
            "FileOID": document.oid(f"ARM.{name}"),
            "CreationDateTime": run_time().isoformat(timespec="seconds"),
            "SourceSystem": "trialsql",
            "SourceSystemVersion": VERSION,
        }
    )
    study = document.add(root, "Study", OID=document.oid(f"STUDY.{name}"))
    about = document.add(study, "GlobalVariables")
    for tag in ("StudyName", "StudyDescription", "ProtocolName"):
        document.add(about, tag, name)
    named = {
        "OID": document.oid(f"MDV.{name}"),
        "Name": "Analysis Results Metadata",
        "def_DefineVersion": f"{version}.0",
    }
    if version == "2.0":
        document.add(study, "MetaDataVersion", **named, def_StandardName="ADaM-IG", def_StandardVersion="1.1")
    else:
        root.set(f"{{{_namespaces(version)['def']}}}Context", "Other")
        standards = document.add(document.add(study, "MetaDataVersion", **named), "def:Standards")
        oid = document.oid("STD.ADaMIG")
        document.add(standards, "def:Standard", OID=oid, Name="ADaMIG", Type="IG", Version="1.1", Status="Final")
    for table, adam_class in datasets:
        if table.name.upper() not in document.groups:
            _define_dataset(document, table, adam_class)
    return document


def _namespaces(version: str) -> dict[str, str]:
    return {"def": f"http://www.cdisc.org/ns/def/v{version}", "arm": _ARM}


def _define_dataset(document: DefineDocument, table: Table, adam_class: str) -> None:
    name = table.name.upper()
    group = document.groups[name] = ItemGroup(document.oid(f"IG.{name}"), name, None, {})
    one_each = adam_class.startswith("SUBJECT LEVEL")
    element = document.define(
        "ItemGroupDef",
        OID=group.oid,
        Name=name,
        Repeating="No" if one_each else "Yes",
        IsReferenceData="No",
        Purpose="Analysis",
        def_Structure="One record per subject" if one_each else "One or more records per subject",
        **({"def_Class": adam_class} if document.version == "2.0" else {"def_StandardOID": "STD.ADaMIG"}),
    )
    document.describe(element, table.label or name)
    for position, variable in enumerate(table.variables, 1):
        oid, is_text = document.oid(f"IT.{name}.{variable.name.upper()}"), variable.kind == "text"
        group.items[oid] = Item(variable.name.upper(), variable.label, "text" if is_text else "number", False)
        document.add(element, "ItemRef", ItemOID=oid, OrderNumber=str(position), Mandatory="No")
        length = {"Length": str(variable.length)} if variable.length else {}
        item = document.define(
            "ItemDef", OID=oid, Name=variable.name, DataType="text" if is_text else "float", **length
        )
        document.describe(item, variable.label or variable.name)
    if document.version != "2.0":
        document.add(element, "def:Class", Name=adam_class)
