"""Overlaid survival or incidence curves, with bands, censoring marks and the numbers at risk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from trialsql.report.plots.canvas import FONT_POINTS, Canvas, add_legend, color, dashes, wrapped
from trialsql.report.plots.counts import AxisCounts, panel_over

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Values = NDArray[np.float64]

# Finer than the pixels of the picture.
_MAX_STEPS_DRAWN = 4000


@dataclass(frozen=True)
class StepCurve:
    """Each estimate holds from its time until the next. A NaN limit leaves no band; `at_risk` follows the ticks."""

    label: str
    times: Values
    estimates: Values
    lower: Values
    upper: Values
    censored_times: Values | None = None
    at_risk: Sequence[int] = ()


@dataclass
class StepPlot(Canvas):
    """`falling` curves start from 1, and the others from 0.

    Without `ticks` or limits, the curves decide. `percent` labels the estimates from 0 to 100; their limits and ticks
    are still proportions. `inset` is a small table in a free corner, as rows of cells with the header first, and
    `notes` are lines under it.
    """

    curves: Sequence[StepCurve]
    time_label: str
    estimate_label: str
    ticks: Sequence[float] = ()
    falling: bool = False
    time_limits: tuple[float, float] | None = None
    estimate_limits: tuple[float, float] | None = None
    estimate_ticks: Sequence[float] = ()
    percent: bool = False
    bands: bool = True
    inset: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()

    def draw(self, figure: Figure) -> None:
        start, end = self.time_limits or (0.0, max([*self.ticks, *(curve.times[-1] for curve in self.curves)]) or 1.0)
        shown = [position for position, tick in enumerate(self.ticks) if start <= tick <= end]
        ticks = [self.ticks[position] for position in shown]
        at_risk = [(curve.label, [curve.at_risk[k] for k in shown if curve.at_risk]) for curve in self.curves]
        panel = panel_over(figure, AxisCounts("Number at risk", ticks, at_risk))
        handles = [self._draw_curve(panel, series, curve) for series, curve in enumerate(self.curves)]
        names = [curve.label for curve in self.curves]
        if any(curve.censored_times is not None and curve.censored_times.size for curve in self.curves):
            handles += panel.plot([], [], "+", color="black", markersize=5, markeredgewidth=0.8)
            names.append("Censored")
        add_legend(figure, handles, names)
        if ticks:
            panel.set_xticks(ticks, [f"{tick:.10g}" for tick in ticks])
        panel.set_xlim(start - 0.025 * (end - start), end + 0.02 * (end - start))
        if self.estimate_ticks:
            panel.set_yticks(self.estimate_ticks)
        if self.percent:
            panel.yaxis.set_major_formatter(lambda tick, _: f"{round(100 * tick, 6):g}")
        low, high = self.estimate_limits or (0.0, self._top())
        panel.set_ylim(low - 0.02 * (high - low), high + 0.02 * (high - low))
        panel.set_xlabel(wrapped(self.time_label, 100))
        panel.set_ylabel(self.estimate_label)
        panel.grid(axis="y", color="#e6e6e6", linewidth=0.6)
        panel.set_axisbelow(True)
        if self.inset or self.notes:
            self._draw_inset(panel)

    def _top(self) -> float:
        if self.falling:
            return 1.0
        highest = max(np.fmax(curve.estimates, curve.upper if self.bands else 0).max() for curve in self.curves)
        return min(1.0, 1.1 * float(highest)) or 1.0

    def _draw_curve(self, panel: Axes, series: int, curve: StepCurve) -> Any:
        kept = _visible(curve.times)
        # The start gives an event at time 0 its step.
        start = 1.0 if self.falling else 0.0
        times, estimates = np.r_[0.0, curve.times[kept]], np.r_[start, curve.estimates[kept]]
        lower, upper = (np.r_[start, limit[kept]] for limit in (curve.lower, curve.upper))
        lower, upper = (np.where(np.isnan(limit), estimates, limit) for limit in (lower, upper))
        if self.bands:
            panel.fill_between(times, lower, upper, step="post", color=color(series), alpha=0.13, linewidth=0)
        if curve.censored_times is not None:
            marks = curve.censored_times[_visible(curve.censored_times)]
            heights = curve.estimates[np.searchsorted(curve.times, marks, side="right") - 1]
            panel.plot(marks, heights, "+", color=color(series), markersize=5, markeredgewidth=0.8)
        return panel.step(times, estimates, where="post", color=color(series), linestyle=dashes(series))[0]

    def _draw_inset(self, panel: Axes) -> None:
        from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea, HPacker, TextArea, VPacker

        def line(text: str, *, bold: bool = False) -> Artist:
            look = {"size": FONT_POINTS - 1.5, "weight": "bold" if bold else "normal"}
            # A strut gives every line one height, so that the columns' rows stay level.
            strut = DrawingArea(0, FONT_POINTS + 1, 0, 2.5)
            return HPacker(children=[strut, TextArea(text.replace("\n", " ") or " ", textprops=look)], pad=0, sep=0)

        columns: list[Artist] = [
            VPacker(
                children=[line(cell, bold=not row) for row, cell in enumerate(cells)],
                align="center" if position else "left",
                pad=0,
                sep=1,
            )
            for position, cells in enumerate(zip_longest(*self.inset, fillvalue=""))
        ]
        table = [HPacker(children=columns, align="top", pad=0, sep=10)] if columns else []
        content = VPacker(children=[*table, *map(line, self.notes)], align="left", pad=0, sep=2)
        box = AnchoredOffsetbox(self._free_corner(panel), child=content, pad=0.4, borderpad=0.6)
        box.patch.set(edgecolor="#bbbbbb", linewidth=0.6, facecolor=("white", 0.85))
        # Under the curves, so that it hides none.
        box.set_zorder(0.9)
        panel.add_artist(box)

    def _free_corner(self, panel: Axes) -> str:
        """Of the two corners that the curves turn away from, the one where they leave more height."""
        (start, end), (low, high) = panel.get_xlim(), panel.get_ylim()
        middle = (start + end) / 2
        first = 1.0 if self.falling else 0.0
        heights = [np.r_[first, c.estimates][np.searchsorted(c.times, middle, side="right")] for c in self.curves]
        above, below = ("upper right", "lower left") if self.falling else ("upper left", "lower right")
        return above if high - max(heights) > min(heights) - low else below


def _visible(times: Values) -> NDArray[np.intp]:
    """The positions to draw: all, or the last in each sliver of the time axis."""
    if times.size <= _MAX_STEPS_DRAWN:
        return np.arange(times.size)
    edges = np.linspace(times[0], times[-1], _MAX_STEPS_DRAWN)
    return np.unique(np.searchsorted(times, edges, side="right") - 1)
