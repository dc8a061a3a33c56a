"""Where kinds and formats meet: an output as titles, tables, figures, prose and footnotes.

All text is plain, and a newline in it is a line break. The one marker is `^{a}`, a superscript,
in titles, footnotes, captions and group lines. Cells and column labels may come from data, so it is looked for
only in those of a `marked` Row or Column.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from trialsql.spec.page import Page

BULLET = "•"
# The width of a figure where no page sets it.
FIGURE_INCHES = 9.0


@dataclass(frozen=True)
class Column:
    """A column of a printed table.

    Neighbours with equal `spanners` (outermost first) share those headers, and stay together across pages.

    An empty spanner skips a tier: `("Active", "")` stands under Active, beside `("Active", "Low dose")`.
    `decimal` lines the cells up on their numbers, also in a mix such as `86`, `75.2 (8.59)`, `14 (16%)` and `<0.001`.
    `width` is a share of the page relative to the other columns, and `inches` a fixed width; without either the
    contents decide.
    Give a `key` column's value in every row. A repeat prints blank, except at the top of a page and where an earlier
    key changes. Several label columns are keys too.
    """

    label: str
    align: Literal["left", "center", "right", "decimal"] = "left"
    spanners: tuple[str, ...] = ()
    width: float | None = None
    inches: float | None = None
    key: bool = False
    marked: bool = False


@dataclass(slots=True)
class Row:
    """A row of a printed table.

    A row is the parent of the more deeply indented rows that follow it.

    `details` maps a cell's position to what a click on it shows, in formats that can.
    A `todo` row is marked as a todo Paragraph is. `link` is the anchor of a Heading that its first cell leads to.
    A `heading` has one cell, which runs across the table and stays with the next row. A `spaced` row has room above.
    `group` is the heading line of the row's `by` group, such as "Parameter: Albumin". Give it in every row.
    """

    cells: Sequence[str]
    indent: int = 0
    bold: bool = False
    details: dict[int, Sequence[str]] | None = None
    todo: bool = False
    link: str = field(default="", kw_only=True)
    heading: bool = False
    spaced: bool = False
    marked: bool = False
    group: str = ""


@dataclass
class ReportTable:
    """A table or listing to print.

    The first `stub_columns`, and any keys, repeat when the columns continue on further pages.

    Groups of rows flow on under one header. With `group_pages` each starts a page, with its line over the header.
    Groups whose headers differ, as in their N, are separate Tables with captions.
    In a `listing` each row is a record: pages are filled, and a record's further lines are told from the next record.
    """

    columns: Sequence[Column]
    rows: Sequence[Row]
    caption: str = ""
    stub_columns: int = 1
    empty_text: str = "No data to report."
    new_page: bool = False
    sheet: str = ""
    group_pages: bool = False
    listing: bool = False


class Plot(Protocol):
    """What a Figure needs of any kind of plot."""

    def image(self, image_format: Literal["png", "svg", "pdf"], width: float, height: float) -> bytes:
        """The picture at a size in inches. The same plot gives the same bytes."""

    def missing_characters(self) -> str:
        """The characters of its text that no installed font has."""


@dataclass
class Figure:
    """A plot in a document.

    It is also saved on its own, as `<id>.<name>.png` and `.svg`. `aspect` is height over width.

    A figure with its `own_page` shares it with no table or other figure, and takes the shape of the room there.
    """

    name: str
    plot: Plot
    caption: str = ""
    aspect: float = 0.6
    own_page: bool = False


@dataclass
class Heading:
    """A section's heading.

    `number` is printed before the text. `anchor` is a place that other files can link to, in PDF too.
    """

    text: str
    level: int = 1
    number: str = ""
    anchor: str = ""
    new_page: bool = False


@dataclass
class Paragraph:
    """A `todo` is marked so that no reader can miss it."""

    text: str
    style: Literal["body", "strong", "note", "code", "todo"] = "body"


@dataclass
class Bullets:
    """A bulleted or numbered list."""

    items: Sequence[str]
    numbered: bool = False

    def labelled(self) -> list[tuple[str, str]]:
        """Each item after its bullet or number."""
        return [(f"{number}." if self.numbered else BULLET, item) for number, item in enumerate(self.items, 1)]


Block = ReportTable | Figure | Heading | Paragraph | Bullets


@dataclass
class Document:
    """A `display` is a study-report output: it pages itself, with id, titles and footnotes on every page.

    `prose` flows, after a title page and a table of contents.
    """

    id: str
    titles: Sequence[str]
    blocks: Sequence[Block]
    footnotes: Sequence[str] = ()
    page: Page = field(default_factory=Page)
    layout: Literal["display", "prose"] = "display"
    interactive: bool = False
