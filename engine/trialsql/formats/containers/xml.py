"""Parsing XML that came from someone else: no entities, no DTD, no network, bounded size and depth."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from trialsql.errors import DataError
from trialsql.files import unicode_encoding
from trialsql.formats.containers.compression import open_inflated
from trialsql.formats.datasets.dataset import reading

Element = etree._Element

MAX_BYTES = 500_000_000
# libxml2's own limit, which holds as long as `huge_tree` is off.
MAX_DEPTH = 256
_HEAD_BYTES = 256


def safe_parser() -> etree.XMLParser:
    return etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, huge_tree=False, remove_comments=True, remove_pis=True
    )


def parse_xml(path: Path) -> Element:
    """The root element of a file, which may be gzipped."""
    try:
        root = etree.fromstring(_read_bytes(path), safe_parser())
    except etree.XMLSyntaxError as error:
        raise _not_xml(path, error) from None
    # An entity that is not expanded would silently drop text.
    if root.getroottree().docinfo.internalDTD is not None and _uses_entities(root):
        raise DataError("It declares XML entities, which are never expanded", "Write their text in place.", file=path)
    return root


def is_xml(path: Path) -> bool:
    """Whether a file is XML, by its content or its name, so that a damaged .xml file is refused as XML."""
    if path.suffix.lower() == ".xml":
        return True
    head = _read_bytes(path, _HEAD_BYTES)
    return head.decode(unicode_encoding(head) or "latin-1", errors="ignore").lstrip().startswith("<")


def _read_bytes(path: Path, count: int = MAX_BYTES + 1) -> bytes:
    """A file's content, or its first bytes, unpacked if it is gzipped."""
    with reading(path), open_inflated(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
        content = stream.read(count)
    if len(content) > MAX_BYTES:
        raise DataError(f"It is over the limit of {MAX_BYTES:,} bytes", "Check the path.", file=path)
    return content


def local_name(name: object) -> str:
    """A tag or attribute name without its namespace, which differs between versions of one format."""
    return str(name).rpartition("}")[2]


def attributes(element: Element | None) -> dict[str, str]:
    """The attributes that are not blank, by local name, without the spaces around them."""
    items = [] if element is None else element.items()
    return {local_name(name): str(value).strip() for name, value in items if value.strip()}


def children(element: Element, name: str) -> Iterator[Element]:
    return element.iterchildren(f"{{*}}{name}")


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        element = None if element is None else next(children(element, name), None)
    return element


def text(element: Element | None, *path: str) -> str | None:
    found = child(element, *path)
    return None if found is None else "".join(map(str, found.itertext())).strip() or None


def _uses_entities(root: Element) -> bool:
    declared = root.getroottree().docinfo.internalDTD.entities()  # type: ignore[attr-defined]
    return bool(declared) or next(root.iter(etree.Entity), None) is not None


def _not_xml(path: Path, error: etree.XMLSyntaxError) -> DataError:
    cause = re.sub(r", line \d+, column \d+$", "", error.msg).strip()
    if "depth" in cause.lower():
        cause, remedy = f"Its elements nest more than {MAX_DEPTH} deep", "Check that it is the right file."
    elif "encoding" in cause.lower() or "UTF-8" in cause:
        cause = "Its bytes are not in the encoding that its first line declares"
        remedy = "Save it as UTF-8, or correct the declaration."
    else:
        cause, remedy = f"It is not well-formed XML: {cause}", "Correct it, or export it again."
    return DataError(cause, remedy, file=path, place=error.lineno or None)
