"""A copy of a define.xml in which long methods and comments point to another document.

The edits are made in the file's own text, so every other byte stays as it was.
"""

import gzip
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from trialsql.files import unicode_encoding
from trialsql.formats.define.reader import Define

_XLINK = "http://www.w3.org/1999/xlink"
_HOLDERS = {"Method": ("MethodDef", "ComputationMethod"), "Comment": ("CommentDef", "ItemDef", "ItemGroupDef")}
_ATTRIBUTE = re.compile(rb"""\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")

_Edit = tuple[int, int, str]


@dataclass(frozen=True)
class Pointer:
    """A link that replaces a long text in define.xml.

    `kind` is Method or Comment. `destination` is a named destination in the PDF.
    """

    kind: str
    oid: str
    text: str
    destination: str


@dataclass
class _Element:
    """An element with the byte positions of its start tag, its content and its end tag."""

    name: str
    attributes: dict[str, str]
    start: int
    content: int = 0
    end: int = 0
    characters: list[str] = field(default_factory=list)
    children: list["_Element"] = field(default_factory=list)

    def named(self, *names: str) -> list["_Element"]:
        return [child for child in self.children if child.name.rpartition(":")[2] in names]


def with_pointers(define: Define, pointers: Sequence[Pointer], pdf: str, title: str, longest: int) -> bytes:
    """The file, with each text over `longest` characters that `pointers` names cut to a link into `pdf`."""
    assert define.root is not None
    original = define.path.read_bytes()
    if original.startswith(b"\x1f\x8b"):
        original = gzip.decompress(original)
    encoding = _encoding(original, define.root.getroottree().docinfo.encoding)
    source = original.decode(encoding).encode()
    metadata = _parse(source).named("Study")[0].named("MetaDataVersion")[0]
    if define.version == "1.0":
        edits = list(_plain_pointers(source, metadata, pointers, pdf))
    else:
        edits = list(_linked_pointers(source, metadata, _Links(define, pdf, title), pointers, longest))
    pieces, position = [], 0
    for start, end, text in sorted(edits):
        pieces += [source[position:start].decode(), text]
        position = end
    return "".join([*pieces, source[position:].decode()]).encode(encoding, "xmlcharrefreplace")


class _Links:
    """The markup that leads to the PDF, in the namespace prefixes that the file uses."""

    def __init__(self, define: Define, pdf: str, title: str) -> None:
        assert define.root is not None
        spaces = {space: prefix for prefix, space in define.root.nsmap.items() if prefix}
        own = f"http://www.cdisc.org/ns/def/v{define.version}"
        self._prefix, xlink = spaces.get(own, "def"), spaces.get(_XLINK, "xlink")
        self._declared = "" if own in spaces else f' xmlns:def="{own}"'
        documents = define.tables["define_documents"].to_pylist()
        known = next((row["leaf_id"] for row in documents if row["href"] == pdf), None)
        self._id = known or "LF.guide"
        while not known and any(row["leaf_id"] == self._id for row in documents):
            self._id += "_"
        declared = self._declared + ("" if _XLINK in spaces else f' xmlns:xlink="{_XLINK}"')
        heading = f"<{self._prefix}:title>{escape(title)}</{self._prefix}:title>"
        leaf = f'<{self._prefix}:leaf{declared} ID="{self._id}" {xlink}:href={quoteattr(pdf)}>'
        self.new_leaf = "" if known else f"{leaf}{heading}</{self._prefix}:leaf>"

    def reference(self, destination: str) -> str:
        page = f'<{self._prefix}:PDFPageRef PageRefs={quoteattr(destination)} Type="NamedDestination"/>'
        opening = f"<{self._prefix}:DocumentRef{self._declared} leafID={quoteattr(self._id)}>"
        return f"{opening}{page}</{self._prefix}:DocumentRef>"


def _linked_pointers(
    source: bytes, metadata: _Element, links: _Links, pointers: Sequence[Pointer], longest: int
) -> Iterator[_Edit]:
    for holder, pointer in _holders(metadata, pointers):
        texts = [text for description in holder.named("Description") for text in description.named("TranslatedText")]
        # The guide prints one language, so the others stay.
        english = [text for text in texts if text.attributes.get("xml:lang", "en").lower().startswith("en")]
        for text in (english or texts)[:1]:
            if len("".join(text.characters).strip()) > longest:
                yield text.content, text.end, escape(pointer.text)
                yield holder.end, holder.end, links.reference(pointer.destination)
    # The schema puts leaves after all definitions and before analysis results.
    place = next((results.start for results in metadata.named("AnalysisResultDisplays")), metadata.end)
    if links.new_leaf:
        yield place, place, links.new_leaf + ("\r\n" if b"\r\n" in source else "\n")


def _plain_pointers(source: bytes, metadata: _Element, pointers: Sequence[Pointer], pdf: str) -> Iterator[_Edit]:
    """The edits for Define-XML 1.0.

    Version 1.0 cannot link from a method or a comment, so the text gives the address.
    """
    for holder, pointer in _holders(metadata, pointers):
        text = f"{pointer.text} ({pdf}#nameddest={pointer.destination})"
        if pointer.kind == "Method":
            yield holder.content, holder.end, escape(text)
        else:
            written = _ATTRIBUTE.finditer(source, holder.start, holder.content)
            yield from ((*each.span(2), quoteattr(text)) for each in written if each[1] == b"Comment")


def _holders(metadata: _Element, pointers: Sequence[Pointer]) -> Iterator[tuple[_Element, Pointer]]:
    for kind, names in _HOLDERS.items():
        by_oid = {pointer.oid: pointer for pointer in pointers if pointer.kind == kind}
        for holder in metadata.named(*names):
            if pointer := by_oid.get(holder.attributes.get("OID", "").strip()):
                yield holder, pointer


def _encoding(content: bytes, declared: str | None) -> str:
    """An encoding that gives back the same bytes, the byte-order mark among them."""
    proven = unicode_encoding(content)
    if proven == "utf-16":
        return "utf-16-le" if content.startswith(b"\xff") else "utf-16-be"
    return proven or declared or "utf-8"


def _parse(source: bytes) -> _Element:
    """The root. lxml keeps no byte positions; it has already refused any file that declares entities."""
    parser = expat.ParserCreate("utf-8")
    open_elements = [_Element("", {}, 0)]

    def past_start_tag(*_: object) -> None:
        open_elements[-1].content = open_elements[-1].content or parser.CurrentByteIndex

    def start(name: str, attributes: dict[str, str]) -> None:
        past_start_tag()
        element = _Element(name, attributes, parser.CurrentByteIndex)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(text: str) -> None:
        past_start_tag()
        open_elements[-1].characters.append(text)

    def end(_: str) -> None:
        past_start_tag()
        open_elements.pop().end = parser.CurrentByteIndex

    parser.StartElementHandler, parser.CharacterDataHandler, parser.EndElementHandler = start, characters, end
    parser.DefaultHandlerExpand = past_start_tag
    parser.Parse(source, True)
    return open_elements[0].children[0]
