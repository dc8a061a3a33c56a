"""A scatter of subjects by arm, such as a shift from baseline or eDISH."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from trialsql.report.plots.axes import Axis
from trialsql.report.plots.canvas import FONT_POINTS, RULE_COLOR, Canvas, add_legend, color, marker

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# More points than this are a bitmap within a vector picture, which keeps its file small.
_MAX_VECTOR_POINTS = 5000


@dataclass(frozen=True)
class Points:
    """One arm's points. `names`, if given, has a text for each point, such as a subject's id, or is empty there."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    names: Sequence[str] = ()


@dataclass(frozen=True)
class Quadrants:
    """The texts in the corners of a scatter."""

    upper_left: str = ""
    upper_right: str = ""
    lower_left: str = ""
    lower_right: str = ""


@dataclass
class ScatterPlot(Canvas):
    """`diagonal` draws the line of no change, and gives both axes one range unless they set their own.

    Points outside the limits, or at or below 0 on a log axis, are counted in a note under the plot.
    """

    arms: Sequence[Points]
    x: Axis
    y: Axis
    diagonal: bool = False
    quadrants: Quadrants = field(default_factory=Quadrants)

    def draw(self, figure: Figure) -> None:
        panel = figure.subplots()
        panel.spines[:].set_visible(True)
        # The margin keeps points clear of the corners' texts.
        panel.margins(0.05 if self.quadrants == Quadrants() else 0.12)
        handles = [self._draw_points(panel, series, points) for series, points in enumerate(self.arms)]
        self.x.apply(panel, "x")
        self.y.apply(panel, "y")
        if self.diagonal:
            self._draw_diagonal(panel)
        self._draw_quadrants(panel)
        add_legend(figure, handles, [points.label for points in self.arms])
        (left, right), (bottom, top) = panel.get_xlim(), panel.get_ylim()
        hidden = sum(
            not (left <= x <= right and bottom <= y <= top)
            for points in self.arms
            for x, y in zip(points.x, points.y, strict=True)
        )
        if hidden:
            figure.supxlabel(
                f"Points outside the axes, not shown: {hidden:,}", x=0.99, ha="right", size=FONT_POINTS - 1
            )

    def _draw_points(self, panel: Axes, series: int, points: Points) -> object:
        x, y = np.asarray(points.x, float), np.asarray(points.y, float)
        drawable = ((x > 0) | (not self.x.log)) & ((y > 0) | (not self.y.log))
        for name, at_x, at_y, shown in zip(points.names, x, y, drawable, strict=False):
            if name and shown:
                panel.annotate(name, (at_x, at_y), (4, 3), textcoords="offset points", size=FONT_POINTS - 2)
        return panel.plot(
            x[drawable],
            y[drawable],
            marker(series),
            color=color(series),
            markerfacecolor="none",
            markersize=4,
            markeredgewidth=0.8,
            rasterized=sum(len(arm.x) for arm in self.arms) > _MAX_VECTOR_POINTS,
        )[0]

    def _draw_diagonal(self, panel: Axes) -> None:
        ends = [*panel.get_xlim(), *panel.get_ylim()]
        low, high = min(ends), max(ends)
        for axis, set_limits in ((self.x, panel.set_xlim), (self.y, panel.set_ylim)):
            if axis.limits == (None, None) and self.x.log == self.y.log:
                set_limits(low, high)
        line = np.linspace(low, high, 200)
        panel.plot(line, line, color=RULE_COLOR, linewidth=0.8, zorder=1, scalex=False, scaley=False)

    def _draw_quadrants(self, panel: Axes) -> None:
        corners = self.quadrants
        for y, up, texts in (
            (0.985, "top", (corners.upper_left, corners.upper_right)),
            (0.015, "bottom", (corners.lower_left, corners.lower_right)),
        ):
            for x, across, text in zip((0.01, 0.99), ("left", "right"), texts, strict=True):
                if text:
                    panel.text(x, y, text, transform=panel.transAxes, ha=across, va=up, style="italic", color="#444444")
