"""A forest plot: labelled estimates with their limits, and the same figures as text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isfinite
from typing import TYPE_CHECKING

from trialsql.report.document import Figure as FigureBlock
from trialsql.report.layout.fonts import Font
from trialsql.report.plots.axes import Axis, Reference
from trialsql.report.plots.canvas import FONT_POINTS, STRIPE_COLOR, Canvas, color, row_font_points, wrapped
from trialsql.report.plots.glyphs import OWN_FONT
from trialsql.report.tables import CONTINUED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ROWS_PER_PAGE = 22
# The labels and text columns take at most this share of the width, in smaller type if need be.
_MAX_TEXT_SHARE = 0.7


@dataclass(frozen=True)
class ForestRow:
    """A row without an estimate shows its text alone, and one without text is a heading.

    `before` and `after` are its cells in the columns that the plot names so. A heading may have them too.
    """

    label: str
    text: str = ""
    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    before: Sequence[str] = ()
    after: Sequence[str] = ()
    indent: int = 0


@dataclass
class ForestPlot(Canvas):
    """`ratios` are drawn on a log scale about 1; anything else on a linear scale about 0.

    From the left stand the labels, the columns `before` (such as events and n), the plot, the text, and the columns
    `after` (such as an interaction's p-value). An interval that passes the `limits` ends in an arrow.
    `favours` names what is better on the left and on the right.
    """

    rows: Sequence[ForestRow]
    axis_label: str
    text_heading: str = ""
    ratios: bool = True
    label_heading: str = ""
    before: Sequence[str] = ()
    after: Sequence[str] = ()
    limits: tuple[float, float] | None = None
    ticks: Sequence[float] = ()
    favours: tuple[str, str] | None = None

    @property
    def aspect(self) -> float:
        return min(0.58, 0.1 + 0.035 * len(self.rows) + (0.04 if self.favours or self.before else 0))

    def figures(self, name: str, caption: str = "", rows_per_page: int = ROWS_PER_PAGE) -> list[FigureBlock]:
        """The plot as one figure, or as several on one scale, named `name`, `name-2` and so on."""
        figures = []
        for number, rows in enumerate(_pages(self.rows, max(rows_per_page, 3)), 1):
            plot = replace(self, rows=rows, limits=self._limits())
            if number == 1:
                figures.append(FigureBlock(name, plot, caption, plot.aspect))
            else:
                figures.append(FigureBlock(f"{name}-{number}", plot, caption and caption + CONTINUED, plot.aspect))
        return figures

    def draw(self, figure: Figure) -> None:
        panel = figure.subplots()
        panel.set_ylim(max(len(self.rows), 1) - 0.5, -0.5)
        panel.set_yticks([])
        panel.spines["left"].set_visible(False)
        low, high = self._limits()
        for position, row in enumerate(self.rows):
            _draw_interval(panel, position, row, low, high)
            if not row.text:
                stripe = panel.axhspan(position - 0.5, position + 0.5, -9, 9, color=STRIPE_COLOR, linewidth=0, zorder=0)
                stripe.set(clip_on=False, in_layout=False)
        Axis(self.axis_label, self.ratios, (low, high), self.ticks, [Reference(self._neutral)]).apply(panel, "x")
        self._draw_columns(figure, panel)
        if self.favours and low < self._neutral < high:
            self._draw_favours(panel, *self.favours)

    @property
    def _neutral(self) -> float:
        return 1.0 if self.ratios else 0.0

    def _limits(self) -> tuple[float, float]:
        if self.limits:
            return self.limits
        values = [value for row in self.rows for value in (row.estimate, row.lower, row.upper) if value]
        drawn = [self._neutral, *filter(isfinite, values)]
        if self.ratios:
            return min(drawn) / 1.15, max(drawn) * 1.15
        margin = (max(drawn) - min(drawn)) * 0.05 or 1
        return min(drawn) - margin, max(drawn) + margin

    def _draw_columns(self, figure: Figure, panel: Axes) -> None:
        labels = ["    " * row.indent + wrapped(row.label, 56) for row in self.rows]
        left = [[self.label_heading, *labels], *_columns(self.before, [row.before for row in self.rows])]
        right = _columns([self.text_heading, *self.after], [[row.text, *row.after] for row in self.rows])
        ems = [_ems(column) for column in (*left, *right)]
        points = min(row_font_points(figure, labels), 72 * figure.get_figwidth() * _MAX_TEXT_SHARE / sum(ems))
        start = -sum(ems[: len(left)]) * points
        for number, (heading, *cells) in enumerate((*left, *right)):
            width = ems[number] * points
            offset, side = (start + width / 2, "center") if number else (start, "left")
            edge = int(number >= len(left))
            for y, text in ((-0.5, heading), *enumerate(cells)):
                if text:
                    panel.annotate(
                        text,
                        (edge, y),
                        (offset, 3 if y < 0 else 0),
                        xycoords=panel.get_yaxis_transform(),
                        textcoords="offset points",
                        annotation_clip=False,
                        ha=side,
                        va="bottom" if y < 0 else "center",
                        size=points,
                        weight="bold" if y < 0 or not (number or self.rows[int(y)].text) else "normal",
                    )
            start += width

    def _draw_favours(self, panel: Axes, left: str, right: str) -> None:
        for text, side, offset in ((f"← {left}", "right", -4), (f"{right} →", "left", 4)):
            panel.annotate(
                text,
                (self._neutral, 0),
                (offset, -33),
                xycoords=panel.get_xaxis_transform(),
                textcoords="offset points",
                ha=side,
                va="top",
                size=FONT_POINTS - 1,
            )


def _draw_interval(panel: Axes, position: int, row: ForestRow, low: float, high: float) -> None:
    if row.lower is not None and row.upper is not None:
        ends = [min(max(limit, low), high) for limit in (row.lower, row.upper)]
        panel.plot(ends, [position] * 2, "|-", color=color(0), linewidth=1.2)
    if row.estimate is not None and low <= row.estimate <= high:
        panel.plot(row.estimate, position, "s", color=color(0), markersize=5)
    values = [value for value in (row.estimate, row.lower, row.upper) if value is not None]
    if values and min(values) < low:
        panel.plot(low, position, "<", color=color(0), markersize=5, clip_on=False)
    if values and max(values) > high:
        panel.plot(high, position, ">", color=color(0), markersize=5, clip_on=False)


def _columns(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """Each column as its heading and then its cells."""
    return [[heading, *(row[k] if k < len(row) else "" for row in rows)] for k, heading in enumerate(headings)]


def _ems(column: Sequence[str]) -> float:
    """A column's width, with the room between it and the next."""
    regular, bold = Font(OWN_FONT, 1), Font(OWN_FONT, 1, bold=True)
    return max([bold.room_for(column[0]), *(regular.room_for(cell) * 1.1 for cell in column[1:])]) + 1


def _pages(rows: Sequence[ForestRow], size: int) -> list[list[ForestRow]]:
    """A heading moves to the next page with its rows if they fit there, and is otherwise repeated."""
    blocks: list[list[ForestRow]] = []
    for row in rows:
        if blocks and row.text:
            blocks[-1].append(row)
        else:
            blocks.append([row])
    pages: list[list[ForestRow]] = [[]]
    for block in blocks:
        left = size - len(pages[-1])
        if len(block) > left and (len(block) <= size or left < 2):
            pages.append([])
        for row in block:
            if len(pages[-1]) == size:
                pages.append([] if block[0].text else [ForestRow(block[0].label + CONTINUED)])
            pages[-1].append(row)
    return pages
