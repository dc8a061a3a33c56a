"""Pages a study-report output, with its titles and footnotes on every page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from trialsql.errors import OutputError
from trialsql.report.anchors import UniqueNames
from trialsql.report.characters import printable
from trialsql.report.document import Document, Figure, Heading, Paragraph, ReportTable
from trialsql.report.layout.breaks import PageBreaker, TablePart
from trialsql.report.layout.elements import RULE, DocumentLayout, Element, Gap, Grid, GridRow, Picture, Text
from trialsql.report.layout.grids import MeasuredTable
from trialsql.report.layout.styles import ParagraphStyle, paper_of, styles_of
from trialsql.report.layout.texts import is_crowded, margin_texts, marked, texts
from trialsql.report.margins import margin_lines, numbered_header
from trialsql.report.tables import CONTINUED, GROUP_LEVEL
from trialsql.spec.page import Margin

_GAP = 6.0
_MIN_BODY_LINES = 3
# A figure shrinks this far to share a page, and a long table starts on a page with this much left.
_MIN_FIGURE_SCALE = 0.75
_MIN_ROOM_SHARE = 0.3
_MAX_PAGE_FIGURE_ASPECT = 0.9
# Headers and footers are measured with this page number.
_MAX_PAGE = 9999
_MAKE_ROOM = "Shorten the titles, footnotes or labels, or set a smaller page.font_size or page.margin."


def lay_out_display(document: Document, anchors: UniqueNames) -> DocumentLayout:
    pager = Pager(document)
    for block, following in pairwise([*document.blocks, None]):
        note = following.text if isinstance(following, Paragraph) and following.style == "note" else ""
        if isinstance(block, ReportTable):
            pager.add_table(block, note)
        elif isinstance(block, Figure) and block.own_page:
            pager.add_page_figure(block, note)
        elif isinstance(block, Figure):
            pager.add_figure(block)
        elif block:
            if isinstance(block, Heading) and block.new_page:
                pager.turn()
            for text in texts(block, pager.styles, anchors):
                pager.add_text(text)
    return pager.finish(anchors.unique(printable(document.id)))


class Pager:
    """Fills the pages of one document, block by block."""

    def __init__(self, document: Document) -> None:
        self.styles = styles_of(document)
        self._document = document
        self._paper = paper_of(document)
        self._width = self._paper.text_width
        self._bodies: list[list[Element]] = [[]]
        self._header = numbered_header(document.page)
        # One line is kept spare, for a word processor that rounds or wraps otherwise than planned.
        line = self.styles["body"].leading
        self._room = (
            self._paper.text_height
            - self._height([*self._top(_MAX_PAGE, _MAX_PAGE), *self._bottom(_MAX_PAGE, _MAX_PAGE)])
            - line
        )
        self._left = self._room
        if self._room < _MIN_BODY_LINES * line:
            raise self._no_room("The titles and footnotes leave no room on the page")

    def turn(self) -> None:
        """Start a page, unless this one is still empty. Headings at the foot of this one go along."""
        body = self._bodies[-1]
        kept = len(body)
        while kept and isinstance(last := body[kept - 1], Text) and last.style.keep_with_next:
            kept -= 1
        if self._height(body[kept:]) > self._room / 2:
            kept = len(body)
        if kept:
            self._bodies[-1:] = [body[:kept], body[kept:]]
            self._left = self._room - self._height(body[kept:])

    def add_text(self, text: Text) -> None:
        if text.height(self._width) > self._left:
            self.turn()
        while text.height(self._width) > self._left:
            lines, style = text.lines(self._width), text.style
            if (fitting := int((self._left - style.before - style.after) // style.leading)) > 0:
                self._put([replace(text, text="\n".join(lines[:fitting]))])
                text = replace(text, text="\n".join(lines[fitting:]), label="", anchor="")
            elif not self._bodies[-1]:
                raise self._no_room("The titles and footnotes leave no room on the page")
            self._bodies.append([])
            self._left = self._room
        self._put([text])

    def add_figure(self, figure: Figure) -> None:
        def widest(room: float) -> float:
            return min(self._width, (room - self._height(self._lead(figure.caption)) - _GAP) / figure.aspect)

        if widest(self._left) < widest(self._room) * _MIN_FIGURE_SCALE:
            self.turn()
        if widest(self._left) <= 0:
            raise self._no_room("The titles and footnotes leave no room for the figure")
        self._put([*self._lead(figure.caption), Picture(figure, widest(self._left))])

    def add_page_figure(self, figure: Figure, note: str) -> None:
        self.turn()
        lead, reserve = self._lead(figure.caption), self._room_for_note(note)
        height = self._left - self._height(lead) - reserve - _GAP
        if height < _MIN_BODY_LINES * self.styles["body"].leading:
            raise self._no_room("The titles and footnotes leave no room for the figure")
        aspect = min(height / self._width, max(figure.aspect, _MAX_PAGE_FIGURE_ASPECT))
        self._put([*lead, Picture(replace(figure, aspect=aspect), self._width)])
        self._left = reserve

    def add_table(self, table: ReportTable, note: str) -> None:
        """Add a table, over as many pages as it needs.

        Room is kept for a short `note` that follows, so that it stays under the table.
        """
        measured = MeasuredTable(table, self.styles["cell"], self._width, ruled=False)
        caption = measured.table.caption
        rows_here = sum(len(element.rows) for element in self._bodies[-1] if isinstance(element, Grid))
        if (
            table.new_page
            or table.group_pages
            or (rows_here and rows_here + len(measured.indents) > (self._document.page.rows or inf))
        ):
            self.turn()
        parts = self._parts(measured, self._room_for_note(note))
        for part in parts:
            for grid in measured.grids:
                first = part is parts[0] and grid is measured.grids[0]
                if not first:
                    self.turn()
                rows = [
                    *(measured.continued(grid, row) for row in part.parents),
                    measured.restated(grid, part.start),
                    *grid.rows[part.start + 1 : part.stop],
                ]
                lead = self._lead(caption if first else caption and caption + CONTINUED)
                if table.group_pages and measured.indents[[*part.parents, part.start][0]] == GROUP_LEVEL:
                    lead.append(self._group_line(rows.pop(0)))
                rows[-1] = rows[-1].closed()
                self._put([*lead, replace(grid, rows=rows)])

    def finish(self, anchor: str) -> DocumentLayout:
        count = len(self._bodies)
        pages = [
            [*self._top(number, count), *body, *self._bottom(number, count, self._room - self._height(body))]
            for number, body in enumerate(self._bodies, 1)
        ]
        title = next(text for text in pages[0] if isinstance(text, Text) and text.style is self.styles["title"])
        title.anchor, title.style = anchor, replace(title.style, name="Table Number", level=1)
        return DocumentLayout(self._document, self._paper, self.styles, pages, count, anchor=anchor)

    def _room_for_note(self, note: str) -> float:
        height = Text(note, self.styles["note"]).height(self._width) if note else 0
        return height if height < self._room / 4 else 0

    def _group_line(self, row: GridRow) -> Text:
        """A group's heading row, as a line of the same height over the column headers."""
        style = replace(self.styles["cell"], name="Group Line", bold=True, before=row.below, after=row.above)
        return Text(row.cells[0].text, style)

    def _parts(self, measured: MeasuredTable, reserve: float) -> list[TablePart]:
        caption = measured.table.caption
        lead = self._height([marked(caption + CONTINUED, self.styles["caption"])]) if caption else _GAP
        overhead = lead + reserve + max(grid.head_height for grid in measured.grids) + RULE
        breaker = self._breaker(measured, self._room - overhead)
        parts = breaker.parts(self._left - overhead)
        if self._left < self._room and (not parts or len(parts) > 1):
            alone = breaker.parts(self._room - overhead)
            if not parts or (alone and len(alone) == 1) or self._left < self._room * _MIN_ROOM_SHARE:
                self.turn()
                parts = breaker.parts(self._left - overhead)
        if parts:
            return parts
        depth, max_rows = breaker.deepest(), self._document.page.rows
        depth -= measured.table.group_pages
        if max_rows and max_rows < depth:
            cause = f"page.rows is {max_rows}, but a row of {self._document.id} and its parents are {depth} rows"
            raise OutputError(cause, f"Set page.rows to {depth} or more.")
        lines = int((self._left - overhead) / max(depth, 1) // self.styles["cell"].leading) - 2
        measured.cut_rows(max(lines, 1))
        if parts := self._breaker(measured, self._room - overhead).parts(self._left - overhead):
            return parts
        raise self._no_room("The titles, column headers and footnotes leave no room for rows")

    def _breaker(self, measured: MeasuredTable, room: float) -> PageBreaker:
        max_rows = self._document.page.rows
        # A group's line over the column headers is no body row.
        return PageBreaker(measured.outline(), room, max_rows and max_rows + measured.table.group_pages)

    def _lead(self, caption: str) -> list[Element]:
        """What goes before a table or a figure."""
        body = self._bodies[-1]
        if caption:
            style = self.styles["caption"]
            return [marked(caption, style if body else replace(style, name="First Caption", before=0))]
        return [Gap(_GAP)] if body else []

    def _top(self, number: int, count: int) -> list[Element]:
        document = self._document
        return [
            *self._margin(self._header, self.styles["header"], number, count),
            Gap(_GAP),
            Text(printable(document.id), self.styles["title"]),
            *(marked(title, self.styles["title"]) for title in document.titles),
            Gap(_GAP * 1.5),
        ]

    def _bottom(self, number: int, count: int, spare: float = 0) -> list[Element]:
        """The `spare` room of the page goes before whatever stands at its foot."""
        page, style = self._document.page, self.styles["footnote"]
        notes = [marked(note, style) for note in self._document.footnotes]
        footer = self._margin(page.footer, style, number, count)
        before, between = _GAP / 2, _GAP if footer and notes else 0
        if page.footnotes_at == "foot":
            before += max(spare, 0)
        elif footer and not page.footer.bare:
            between += max(spare, 0)
        return [Gap(before), *notes, *([Gap(between)] if between >= 1 else []), *footer]

    def _margin(self, margin: Margin, style: ParagraphStyle, number: int, count: int) -> list[Text]:
        page = self._document.page
        lines, widest = margin_lines(margin, page, number, count), margin_lines(margin, page, _MAX_PAGE, _MAX_PAGE)
        return [
            text
            for line, at_most in zip(lines, widest, strict=True)
            for text in margin_texts(line, style, apart=is_crowded(at_most, style, self._width))
        ]

    def _put(self, elements: Sequence[Element]) -> None:
        self._bodies[-1] += elements
        self._left -= self._height(elements)

    def _height(self, elements: Sequence[Element]) -> float:
        return sum(element.height(self._width) for element in elements)

    def _no_room(self, cause: str) -> OutputError:
        return OutputError(f"{cause} in {self._document.id}", _MAKE_ROOM)
