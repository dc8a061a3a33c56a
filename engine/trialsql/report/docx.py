"""DOCX, with Word's own styles for headings, lists and the table of contents."""

import io
import zipfile
from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from typing import IO

from jinja2 import Environment
from markupsafe import Markup

from trialsql.log import run_time
from trialsql.report.anchors import WordBookmarks, full_title
from trialsql.report.characters import RAISE, raised_runs
from trialsql.report.document import BULLET, Document
from trialsql.report.layout.elements import Cell, DocumentLayout, GridRow, Picture, Text
from trialsql.report.layout.plan import lay_out, style_sheet
from trialsql.report.layout.prose import MAX_CONTENTS_LEVEL, MAX_UNSPLIT_HEIGHT
from trialsql.report.templating import environment, stream

_EMU_PER_POINT = 12700
# Stands for a cell's text. It cannot be part of any.
_TEXT = "\x00"
_LINE_BREAK = '</w:t><w:br/><w:t xml:space="preserve">'
# Each fixed part of the package, and its template.
_PARTS = {
    "[Content_Types].xml": "types.xml",
    "_rels/.rels": "package_relationships.xml",
    "docProps/core.xml": "properties.xml",
    "word/document.xml": "document.xml",
    "word/_rels/document.xml.rels": "relationships.xml",
    "word/styles.xml": "styles.xml",
    "word/numbering.xml": "numbering.xml",
    "word/settings.xml": "settings.xml",
}


def render(documents: Sequence[Document]) -> bytes:
    return package(lay_out(documents), full_title(documents[0]))


def package(layouts: Sequence[DocumentLayout], title: str) -> bytes:
    elements = [element for layout in layouts for element in layout.elements()]
    pictures = [element for element in elements if isinstance(element, Picture)]
    lists = _list_numbers([element for element in elements if isinstance(element, Text)])
    styles = style_sheet(layouts)
    # A section inherits the header and footer before it, so with any prose every section needs its own.
    margins: dict[str, tuple[str, DocumentLayout | None]] = {}
    if any(layout.flows for layout in layouts):
        for number, section in enumerate(layouts, 1):
            for side in ("header", "footer"):
                margins[f"{side}{number}"] = (side, section if section.flows else None)
                margins[f"{side}{number}first"] = (side, None)
    values = {
        "layouts": layouts,
        "title": title,
        "time": run_time().strftime("%Y-%m-%dT%H:%M:%SZ"),
        "styles": styles,
        "style_ids": {style: named.name.title().replace(" ", "") for style, named in styles.items()},
        "pictures": {id(picture): number for number, picture in enumerate(pictures, 1)},
        "lists": lists,
        "margins": margins,
        "bookmarks": WordBookmarks(),
        "deepest_in_contents": MAX_CONTENTS_LEVEL,
        "tallest_whole_row": MAX_UNSPLIT_HEIGHT,
    }

    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:

        def fill(name: str, template: str, **more: object) -> None:
            with _part(archive, name) as part:
                stream(_environment().get_template(f"docx/{template}"), values | more, part)

        for name, template in _PARTS.items():
            fill(name, template)
        for name, (side, layout) in margins.items():
            fill(f"word/{name}.xml", "margin.xml", side=side, layout=layout)
        for number, picture in enumerate(pictures, 1):
            with _part(archive, f"word/media/image{number}.png") as part:
                part.write(picture.image("png"))
    return saved.getvalue()


def _list_numbers(texts: Sequence[Text]) -> dict[int, int]:
    """Word's numbering for each list item, by its identity: 1 for bullets, and a new one for each numbered list."""
    numbers, latest = {}, 1
    for text in texts:
        latest += text.label == "1."
        if text.label:
            numbers[id(text)] = 1 if text.label == BULLET else latest
    return numbers


def _part(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    # A bare ZipInfo has a fixed date. The system is fixed too, for the same bytes on Windows.
    entry = zipfile.ZipInfo(name)
    entry.create_system = 0
    entry.compress_type = zipfile.ZIP_DEFLATED
    return archive.open(entry, "w")


def _cells(row: GridRow, spell: Callable[..., str], *look: object) -> Markup:
    """A row's cells. Those with plain text are spelled once for each look, and their text is put in."""
    cells = []
    for cell, frame in zip(row.cells, row.frames, strict=True):
        if cell.gaps or RAISE in cell.text:
            cells.append(spell(cell, frame, *look))
        else:
            empty = spell(Cell(_TEXT, 1, *cell[2:]), frame, *look)
            cells.append(str.replace(empty, _TEXT, escape(cell.text, quote=False).replace("\n", _LINE_BREAK)))
    return Markup("".join(cells))


@cache
def _environment() -> Environment:
    loaded = environment(markup=True)
    loaded.filters |= {
        "cells": _cells,
        "raised_runs": raised_runs,
        "identity": id,
        "emu": lambda points: round(points * _EMU_PER_POINT),
    }
    return loaded
