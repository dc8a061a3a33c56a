"""In-text DOCX: tables that flow when pasted into a report, with a caption and footnotes but no planned pages."""

from collections.abc import Sequence
from dataclasses import replace

from trialsql.report.anchors import UniqueNames, full_title
from trialsql.report.characters import printable
from trialsql.report.document import Document, ReportTable
from trialsql.report.docx import package
from trialsql.report.layout.elements import DocumentLayout, Gap, Grid
from trialsql.report.layout.prose import flowing_body
from trialsql.report.layout.styles import paper_of, styles_of
from trialsql.report.layout.texts import marked


def render(documents: Sequence[Document]) -> bytes:
    anchors = UniqueNames()
    return package([_lay_out(document, anchors) for document in documents], full_title(documents[0]))


def _lay_out(document: Document, anchors: UniqueNames) -> DocumentLayout:
    """Lay a table out on a portrait page, as a report's text is, unless that would split its columns."""
    tables = sum(isinstance(block, ReportTable) for block in document.blocks)
    styles, anchor = styles_of(document), anchors.unique(printable(document.id))
    for orientation in ("portrait", "landscape"):
        paper = paper_of(replace(document, page=document.page.model_copy(update={"orientation": orientation})))
        pages = flowing_body(replace(document, footnotes=()), paper, styles, anchors)
        body = [element for page in pages for element in page]
        if sum(isinstance(element, Grid) for element in body) <= tables:
            break
    if body and isinstance(body[0], Gap):
        del body[0]
    caption = marked(" ".join([document.id, "\n".join(document.titles)]).strip(), styles["caption"])
    notes = [marked(note, styles["footnote"]) for note in document.footnotes]
    return DocumentLayout(
        document=replace(document, layout="display"),
        paper=paper,
        styles=styles,
        pages=[[replace(caption, anchor=anchor), *body, *notes]],
        page_count=1,
    )
