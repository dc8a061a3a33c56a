"""What stands on a page, measured. The RTF, DOCX and PDF renderers only spell it out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from trialsql.report.characters import raised_runs, runs, unmarked
from trialsql.report.document import Document, Figure
from trialsql.report.layout.styles import Align, Paper, ParagraphStyle

RULE = 0.5
# A plot's lettering collides below this width, so a narrower one is drawn at it and scaled down.
_MIN_DRAWING_WIDTH = 6.5 * 72


@dataclass
class Text:
    """A paragraph. `marked` text may hold superscripts. `label` is a list item's bullet or number.

    `center` and `right` stand on the same line, in the middle and at the right margin. `anchor` names this place, and
    `link` is the anchor that it leads to.
    """

    kind: ClassVar[str] = "text"
    text: str
    style: ParagraphStyle
    marked: bool = False
    label: str = ""
    right: str = ""
    anchor: str = ""
    link: str = ""
    center: str = ""

    @property
    def runs(self) -> list[tuple[str, bool]]:
        return runs(self.text) if self.marked else raised_runs(self.text) or [("", False)]

    def lines(self, width: float) -> list[str]:
        text = f"{self.text}    {self.right}" if self.right else self.text
        return self.style.font.wrap(text, width - self.style.indent)

    def height(self, width: float) -> float:
        return self.style.before + len(self.lines(width)) * self.style.leading + self.style.after


@dataclass
class Gap:
    """An empty paragraph. Word also needs one between two tables, and after a table that ends a page."""

    kind: ClassVar[str] = "gap"
    size: float

    def height(self, width: float) -> float:
        return self.size


@dataclass
class Picture:
    """A figure at its size on the page."""

    kind: ClassVar[str] = "picture"
    figure: Figure
    width: float

    @property
    def description(self) -> str:
        return unmarked(self.figure.caption or self.figure.name)

    def height(self, width: float = 0) -> float:
        return self.width * self.figure.aspect

    def image(self, image_format: Literal["png", "svg"]) -> bytes:
        inches = max(self.width, _MIN_DRAWING_WIDTH) / 72
        return self.figure.plot.image(image_format, inches, inches * self.figure.aspect)


class Cell(NamedTuple):
    """A cell's text, ready to draw.

    `gaps` widens each space of the text, `hanging` indents its further lines, and `underlined` rules a spanner.
    """

    text: str
    lines: int = 1
    align: Align = "left"
    bold: bool = False
    indent: float = 0
    gaps: tuple[float, ...] = ()
    underlined: bool = False
    hanging: float = 0
    link: str = ""


class CellFrame(NamedTuple):
    """A cell's position and borders. `edges` has the initials of its ruled sides: top, left, bottom, right."""

    left: float
    width: float
    span: int = 1
    edges: str = ""


class GridRow(NamedTuple):
    """A row of cells, ready to draw.

    `above` and `below` are the room over and under the text, which `height` includes.

    A `heading` stays with the next row.
    """

    cells: Sequence[Cell]
    frames: tuple[CellFrame, ...]
    above: float
    below: float
    height: float
    highlighted: bool = False
    heading: bool = False

    def closed(self) -> "GridRow":
        """This row with the rule that ends a table under it."""
        return self._replace(
            frames=tuple(frame._replace(edges="b") for frame in self.frames), height=self.height + RULE
        )


@dataclass
class Grid:
    """A table, or the part of one that a page holds. `padding` is at the left and the right of each cell."""

    kind: ClassVar[str] = "grid"
    widths: Sequence[float]
    head: Sequence[GridRow]
    rows: Sequence[GridRow]
    style: ParagraphStyle
    padding: float
    ruled: bool

    @property
    def head_height(self) -> float:
        return sum(row.height for row in self.head)

    def height(self, width: float) -> float:
        return self.head_height + sum(row.height for row in self.rows)


Element = Text | Gap | Picture | Grid


@dataclass
class DocumentLayout:
    """A document as pages of elements, which every format draws alike.

    Each of `pages` starts a page and starts with a Text or a Gap. In a display it also is exactly one page.

    Prose flows on from there, between `header` and `footer`, to the anchor `end`. Its `page_count` is an estimate.
    `anchor` names the start.
    """

    document: Document
    paper: Paper
    styles: dict[str, ParagraphStyle]
    pages: list[list[Element]]
    page_count: int
    header: list[Text] = field(default_factory=list)
    footer: list[Text] = field(default_factory=list)
    end: str = ""
    anchor: str = ""

    @property
    def flows(self) -> bool:
        return self.document.layout == "prose"

    def elements(self) -> Iterator[Element]:
        return (element for page in self.pages for element in page)
