"""The contents page of a joined file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from trialsql.report.anchors import UniqueNames, full_title
from trialsql.report.document import Document
from trialsql.report.layout.display import Pager
from trialsql.report.layout.elements import DocumentLayout, Text
from trialsql.spec.page import Margin


def lay_out_contents(layouts: Sequence[DocumentLayout], anchors: UniqueNames) -> DocumentLayout:
    """A link to each output, with the page of the file on which it starts."""
    # The first output's header may name its own population or program.
    page = layouts[0].document.page.model_copy(update={"header": Margin(), "footer": Margin()})
    document, anchor = Document("Contents", [], [], page=page), anchors.unique("Contents")

    def paged(own_pages: int) -> DocumentLayout:
        pager = Pager(document)
        style = replace(pager.styles["body"], name="Contents Entry", before=4)
        starts = accumulate((layout.page_count for layout in layouts), initial=own_pages + 1)
        for layout, start in zip(layouts, starts, strict=False):
            pager.add_text(Text(full_title(layout.document), style, right=str(start), link=layout.anchor))
        return pager.finish(anchor)

    contents = paged(own_pages := 1)
    while contents.page_count > own_pages:
        contents = paged(own_pages := contents.page_count)
    return contents
