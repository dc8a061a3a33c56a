"""Validates a define.xml against CDISC's XSD files, which the user supplies."""

import re
from pathlib import Path

from lxml import etree

from trialsql.errors import DataError
from trialsql.formats.containers.xml import safe_parser
from trialsql.formats.define.reader import Define
from trialsql.formats.metadata import Row


def schema_errors(define: Define, schema: Path) -> list[Row]:
    """The faults of a define.xml against CDISC's XML Schema.

    `schema` is the XSD to start from, or a folder that holds CDISC's schema package.
    """
    if define.root is None:
        return []
    entry = _entry_point(define, schema) if schema.is_dir() else schema
    try:
        validator = etree.XMLSchema(etree.parse(str(entry), safe_parser()))
    except (OSError, etree.LxmlError) as error:
        remedy = "Name the folder of CDISC's whole schema package, with its subfolders as published."
        raise DataError(f"It cannot be used as an XML schema: {error}", remedy, file=entry) from None
    validator.validate(define.root)
    return [
        {"message": re.sub(r"\{http[^}]*\}", "", error.message), "line": error.line}
        for error in validator.error_log  # type: ignore[attr-defined]
    ]


def _entry_point(define: Define, folder: Path) -> Path:
    assert define.root is not None
    name = f"define{str(define.version).replace('.', '-')}-0.xsd"
    found = sorted(folder.rglob(name))
    if not found:
        remedy = f"Name the folder of the schema package for Define-XML {define.version}."
        raise DataError(f"It holds no {name}", remedy, file=folder)
    if next(define.root.iter("{http://www.cdisc.org/ns/arm/v1.0}*"), None) is None:
        return found[0]
    # Each version of Define-XML has its own copy of the schema for analysis results, in a folder beside its own.
    return next(iter(sorted(found[0].parent.parent.glob("*/arm1-0-0.xsd"))), found[0])
