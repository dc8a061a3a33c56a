"""Lays out a flowing document: a title page, the contents, then the text.

The reader's program breaks these pages. They are followed here only to fill in the page numbers of the contents.
"""

from collections.abc import Sequence
from dataclasses import replace

from trialsql.report.anchors import UniqueNames
from trialsql.report.characters import printable, unmarked
from trialsql.report.document import Document, Figure, Heading, ReportTable
from trialsql.report.layout.elements import DocumentLayout, Element, Gap, Grid, GridRow, Picture, Text
from trialsql.report.layout.fonts import LINE_FILL
from trialsql.report.layout.grids import MeasuredTable
from trialsql.report.layout.styles import Paper, ParagraphStyle, paper_of, styles_of
from trialsql.report.layout.texts import is_crowded, margin_texts, marked, texts
from trialsql.report.margins import margin_lines, unnumbered
from trialsql.report.tables import CONTINUED
from trialsql.spec.page import Margin

MAX_CONTENTS_LEVEL = 3
# A taller row may break across pages.
MAX_UNSPLIT_HEIGHT = 150.0
_FIGURE_SHARE = 0.8


def lay_out_prose(document: Document, anchors: UniqueNames) -> DocumentLayout:
    paper, styles = paper_of(document), styles_of(document)
    title, *subtitles = document.titles or [document.id]
    anchor = anchors.unique(printable(document.id))
    cover: list[Element] = [
        Gap(round(paper.text_height / 4)),
        replace(marked(title, styles["cover"]), anchor=anchor),
        *(marked(subtitle, styles["subtitle"]) for subtitle in subtitles),
    ]
    body = flowing_body(document, paper, styles, anchors)
    entries = [
        Text(text.text.replace("\n", " "), styles[f"contents{text.style.level}"], right="000", link=text.anchor)
        for page in body
        for text in page
        if isinstance(text, Text) and 0 < text.style.level <= MAX_CONTENTS_LEVEL
    ]
    contents: list[list[Element]] = [[Text("Contents", styles["contents"]), *entries]] if entries else []
    pages = [cover, *contents, *body]

    def margin(lines: Margin, style: ParagraphStyle) -> list[Text]:
        return [
            text
            for line in margin_lines(unnumbered(lines), document.page)
            for text in margin_texts(line, style, apart=is_crowded(line, style, paper.text_width))
        ]

    header = margin(document.page.header, styles["header"]) or [marked("".join(subtitles[:1]), styles["header"])]
    running = replace(header[0], right=" ".join(unmarked(title).split()))
    if not (document.page.header.center or document.page.header.right) and len(running.lines(paper.text_width)) == 1:
        header[0] = running
    footer = margin(document.page.footer, styles["footer"])

    flow = _Flow(paper, header, [*footer, Text("Page", styles["footer"])])
    for page in pages:
        flow.follow(page)
    for entry in entries:
        entry.right = str(flow.page_of[entry.link])
    return DocumentLayout(document, paper, styles, pages, flow.page, header, footer, anchors.unique("end"), anchor)


def flowing_body(
    document: Document, paper: Paper, styles: dict[str, ParagraphStyle], anchors: UniqueNames
) -> list[list[Element]]:
    """The blocks and footnotes, parted only where one asks for a new page."""
    pages: list[list[Element]] = [[]]
    ruled = document.layout == "prose"

    def lead(caption: str) -> None:
        if caption:
            pages[-1].append(marked(caption, styles["caption"]))
        elif not pages[-1] or not isinstance(pages[-1][-1], Text):
            pages[-1].append(Gap(styles["body"].size))

    for block in document.blocks:
        if isinstance(block, Heading | ReportTable) and block.new_page and pages[-1]:
            pages.append([])
        if isinstance(block, ReportTable):
            for position, grid in enumerate(MeasuredTable(block, styles["cell"], paper.text_width, ruled=ruled).grids):
                lead(block.caption + CONTINUED if position and block.caption else block.caption)
                pages[-1].append(grid if ruled else replace(grid, rows=[*grid.rows[:-1], grid.rows[-1].closed()]))
        elif isinstance(block, Figure):
            lead(block.caption)
            pages[-1].append(Picture(block, min(paper.text_width, paper.text_height * _FIGURE_SHARE / block.aspect)))
        else:
            pages[-1] += texts(block, styles, anchors)
    pages[-1] += [marked(note, styles["note"]) for note in document.footnotes]
    return [[*page, Gap(1)] if isinstance(page[-1], Grid) else page for page in pages if page]


class _Flow:
    """Follows a word processor down the pages: it keeps headings with what follows, and repeats table headers."""

    def __init__(self, paper: Paper, header: Sequence[Text], footer: Sequence[Text]) -> None:
        self.page = 0
        self.page_of: dict[str, int] = {}
        # The likeliest wrapping is wanted here, not the safest.
        self._width = paper.text_width / LINE_FILL
        overhangs = (sum(text.height(self._width) for text in lines) - paper.margin / 2 for lines in (header, footer))
        self._room = paper.text_height - sum(max(overhang, 0) for overhang in overhangs)
        self._used = self._after = 0.0

    def follow(self, elements: Sequence[Element]) -> None:
        self._turn()
        for position, element in enumerate(elements):
            if self._used and self._used + self._opening(elements, position, self._after) > self._room:
                self._turn()
            if isinstance(element, Text):
                self._text(element, opens_page=position == 0)
            elif isinstance(element, Grid):
                self._used += self._after + element.head_height
                for row in element.rows:
                    self._row(row, element.head_height)
            else:
                self._used += self._after + element.height(self._width)
            self._after = element.style.after if isinstance(element, Text) else 0

    def _opening(self, elements: Sequence[Element], position: int, after: float) -> float:
        """The height of what cannot be parted from the start of an element."""
        height = 0.0
        for index in range(position, len(elements)):
            element = elements[index]
            if isinstance(element, Grid):
                return height + after + element.head_height + min(element.rows[0].height, MAX_UNSPLIT_HEIGHT)
            if not isinstance(element, Text):
                return height + after + element.height(self._width)
            style, lines = element.style, len(element.lines(self._width))
            height += max(after, style.before) + (lines if lines < 4 or style.keep_with_next else 2) * style.leading
            if not style.keep_with_next or height > self._room:
                break
            after = style.after
        return height

    def _text(self, text: Text, *, opens_page: bool) -> None:
        self.page_of[text.anchor] = self.page
        style, lines = text.style, len(text.lines(self._width))
        if self._used or opens_page:
            self._used += max(self._after, style.before)
        while lines > (fitting := int((self._room - self._used) // style.leading)) and lines > 2:
            lines -= max(min(fitting, lines - 2), 1)
            self._turn()
        self._used += lines * style.leading

    def _row(self, row: GridRow, head_height: float) -> None:
        height = row.height
        while self._used + height > self._room:
            if row.height > MAX_UNSPLIT_HEIGHT:
                height -= max(self._room - self._used, 1)
            self._turn()
            self._used = min(head_height, self._room / 2)
            if row.height <= MAX_UNSPLIT_HEIGHT:
                break
        self._used += height

    def _turn(self) -> None:
        self.page += 1
        self._used = self._after = 0.0
