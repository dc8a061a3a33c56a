"""PDF, set by Typst. The pages reach templates/document.typ as JSON, so no text is ever read as markup."""

import io
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cache
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

import typst

from trialsql.errors import OutputError
from trialsql.log import run_time
from trialsql.report.anchors import full_title
from trialsql.report.document import Document
from trialsql.report.layout.elements import Cell, CellFrame, DocumentLayout, Element, Gap, Grid, GridRow, Picture, Text
from trialsql.report.layout.fonts import Font, family_of
from trialsql.report.layout.plan import lay_out
from trialsql.report.layout.prose import MAX_UNSPLIT_HEIGHT
from trialsql.report.layout.styles import ParagraphStyle
from trialsql.report.templating import source

if TYPE_CHECKING:
    from pypdf import PdfWriter

_LINK_SCHEME = "anchor:"
# Typst holds about 10 kB for each cell that it sets, and keeps those of its last ten runs.
_CELLS_AT_ONCE = 1_500
# Fonts of the same widths, then one that Typst carries.
_STAND_INS = {
    "serif": ["Times New Roman", "Liberation Serif", "Libertinus Serif"],
    "sans": ["Arial", "Liberation Sans", "Helvetica", "Libertinus Serif"],
    "mono": ["Courier New", "Liberation Mono", "DejaVu Sans Mono"],
    "other": ["Arial", "Liberation Sans", "Libertinus Serif"],
}


def render(documents: Sequence[Document]) -> bytes:
    title, joined = full_title(documents[0]), len(documents) > 1
    pdfs = [_set(title, [_layout(layout, joined=joined) for layout in batch]) for batch in _batches(lay_out(documents))]
    return pdfs[0] if len(pdfs) == 1 and not joined else _bound(pdfs)


def _batches(layouts: Sequence[DocumentLayout]) -> list[list[DocumentLayout]]:
    """Runs of pages small enough to set at once. Prose flows and links within itself, so it stays whole."""
    batches: list[list[DocumentLayout]] = [[]]
    cells = 0
    for layout in layouts:
        piece = None
        for pages in [layout.pages] if layout.flows else [[page] for page in layout.pages]:
            if cells > _CELLS_AT_ONCE:
                batches.append([])
                cells, piece = 0, None
            if not piece:
                batches[-1].append(piece := replace(layout, pages=[]))
            piece.pages += pages
            cells += sum(len(g.rows) * len(g.widths) for page in pages for g in page if isinstance(g, Grid))
    return batches


def _bound(pdfs: Sequence[bytes]) -> bytes:
    from pypdf import PdfWriter

    writer, bound = PdfWriter(clone_from=io.BytesIO(pdfs[0])), io.BytesIO()
    for pdf in pdfs[1:]:
        writer.append(io.BytesIO(pdf))
    _link_contents(writer)
    writer.write(bound)
    return bound.getvalue()


def _link_contents(writer: "PdfWriter") -> None:
    """Point the entries of a contents page at their named destinations."""
    from pypdf.generic import DictionaryObject, NameObject, TextStringObject

    for page in writer.pages:
        for reference in page.annotations or ():
            link = reference.get_object()
            address = link["/A"].get("/URI", "") if "/A" in link else ""
            if address.startswith(_LINK_SCHEME):
                name = TextStringObject(unquote(address.removeprefix(_LINK_SCHEME)))
                link[NameObject("/A")] = DictionaryObject(
                    {NameObject("/S"): NameObject("/GoTo"), NameObject("/D"): name}
                )


def _set(title: str, layouts: Sequence[dict[str, Any]]) -> bytes:
    content = json.dumps({"title": title, "layouts": layouts})
    try:
        compiler = typst.Compiler(source("document.typ").encode(), font_paths=_fonts(), sys_inputs={"content": content})
        pdf = compiler.compile(format="pdf", timestamp=run_time(), pdf_tags=False)
    except typst.TypstError as error:
        raise OutputError(f"{title} cannot be set as PDF: {error}", "Choose another format.") from None
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _fonts() -> typst.Fonts:
    """The machine's fonts, found once, since that takes longer than setting a short table."""
    return typst.Fonts()


def _layout(layout: DocumentLayout, *, joined: bool) -> dict[str, Any]:
    def elements(members: Sequence[Element]) -> list[dict[str, Any]]:
        return [{"kind": member.kind} | _element(member, layout) for member in members]

    return asdict(layout.paper) | {
        "bookmark": full_title(layout.document),
        "flows": layout.flows,
        # Headings stand under their document's bookmark, unless the file is one piece of prose.
        "nested": joined or not layout.flows,
        "end": layout.end,
        "header": elements(layout.header),
        "footer": elements(layout.footer),
        "numbering": _style(layout.styles["footer"]),
        "pages": list(map(elements, layout.pages)),
    }


def _element(element: Element, layout: DocumentLayout) -> dict[str, Any]:
    if isinstance(element, Gap):
        return {"size": element.size}
    if isinstance(element, Picture):
        return {"svg": element.image("svg").decode(), "width": element.width, "alt": element.description}
    if isinstance(element, Text):
        style, width, link = element.style, layout.paper.text_width, element.link
        return {
            "style": _style(style),
            "runs": [(_cut(piece, style.font, width - style.indent), raised) for piece, raised in element.runs],
            **{key: getattr(element, key) for key in ("label", "center", "right", "anchor")},
            "link": _LINK_SCHEME + quote(link) if link and not layout.flows else link,
        }
    return {
        "style": _style(element.style),
        "widths": element.widths,
        "padding": element.padding,
        "ruled": element.ruled,
        "head": [_row(row, element) for row in element.head],
        "rows": [_row(row, element) for row in element.rows],
    }


def _style(style: ParagraphStyle) -> dict[str, Any]:
    return asdict(style) | {
        "leading": style.leading,
        "fonts": [style.font_name, *_STAND_INS[family_of(style.font_name)]],
    }


def _row(row: GridRow, grid: Grid) -> tuple[object, ...]:
    def cell(content: Cell, frame: CellFrame) -> tuple[object, ...]:
        text = content.text
        if content.lines > 1:
            font = grid.style.bold_font if content.bold else grid.style.font
            text = _cut(text, font, frame.width - 2 * grid.padding - content.indent - content.hanging)
        return text, *content[2:], frame.span, frame.edges

    return (
        row.above,
        row.below,
        row.height > MAX_UNSPLIT_HEIGHT,
        row.highlighted,
        list(map(cell, row.cells, row.frames)),
    )


def _cut(text: str, font: Font, width: float) -> str:
    """Break a word that is too wide for its line.

    Unlike a word processor, Typst lets a word that is wider than its line run over.
    """
    return "\n".join(
        "\n".join(font.wrap(line, width)) if font.room_for_words(line) > width else line for line in text.split("\n")
    )
