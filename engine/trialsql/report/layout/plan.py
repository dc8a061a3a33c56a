"""The pages of the documents that share a file."""

from collections.abc import Sequence
from dataclasses import replace

from trialsql.report.anchors import UniqueNames
from trialsql.report.document import Document
from trialsql.report.layout.contents import lay_out_contents
from trialsql.report.layout.display import lay_out_display
from trialsql.report.layout.elements import DocumentLayout, Grid, Text
from trialsql.report.layout.prose import lay_out_prose
from trialsql.report.layout.styles import ParagraphStyle


def lay_out(documents: Sequence[Document]) -> list[DocumentLayout]:
    """The layout of each document. Several documents follow a contents page."""
    anchors = UniqueNames()
    layouts = [(lay_out_prose if doc.layout == "prose" else lay_out_display)(doc, anchors) for doc in documents]
    return [lay_out_contents(layouts, anchors), *layouts] if len(layouts) > 1 else layouts


def style_sheet(layouts: Sequence[DocumentLayout]) -> dict[ParagraphStyle, ParagraphStyle]:
    """Each style of the layouts, "Normal" first, and the same under a name that no other has."""
    styles = [style for layout in layouts for style in layout.styles.values()]
    styles += [element.style for layout in layouts for element in layout.elements() if isinstance(element, Text | Grid)]
    styles += [text.style for layout in layouts for text in (*layout.header, *layout.footer)]
    names = UniqueNames()
    return {style: replace(style, name=names.unique(style.name)) for style in dict.fromkeys(styles)}
