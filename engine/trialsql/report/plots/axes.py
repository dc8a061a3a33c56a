"""A numeric axis and its reference lines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from trialsql.report.plots.canvas import FONT_POINTS, RULE_COLOR, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Reference:
    """A dashed line across the plot, at a value of its axis."""

    value: float
    label: str = ""


@dataclass(frozen=True)
class Axis:
    """Without `limits` or `ticks`, the data decide. Either limit may be None."""

    label: str = ""
    log: bool = False
    limits: tuple[float | None, float | None] = (None, None)
    ticks: Sequence[float] = ()
    references: Sequence[Reference] = ()

    def apply(self, panel: Axes, side: Literal["x", "y"]) -> None:
        """Call it once the data are drawn."""
        from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

        axis = panel.xaxis if side == "x" else panel.yaxis
        axis.set_label_text(wrapped(self.label, 100 if side == "x" else 55))
        set_limits = panel.set_xlim if side == "x" else panel.set_ylim
        limits = self.limits
        if self.log:
            limits = (_positive(limits[0]), _positive(limits[1]))
            # Without a positive value, matplotlib can find no range.
            set_limits(0.1, 10)
            (panel.set_xscale if side == "x" else panel.set_yscale)("log")
        for reference in self.references:
            _draw_reference(panel, side, reference)
        if not self.log or axis.get_data_interval()[1] > 0:
            panel.autoscale(axis=side)
        if self.ticks:
            axis.set_ticks(self.ticks)
        low, high = set_limits(*limits)
        if self.log or self.ticks:
            axis.set_major_formatter(lambda tick, _: f"{tick:.10g}")
            axis.set_minor_locator(NullLocator())
        if self.log and not self.ticks:
            decades = math.log10(high / low)
            if decades < 0.7:
                axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            else:
                axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 3 else (1,), numticks=8))


def round_ticks(end: float) -> list[float]:
    """Up to ten round values from 0 to `end`, for a caller that must count at each before drawing."""
    from matplotlib.ticker import MaxNLocator

    if end <= 0:
        return [0.0]
    ticks = (float(f"{tick:.10g}") for tick in MaxNLocator(9, steps=[1, 2, 2.5, 5, 10]).tick_values(0, end))
    return [tick for tick in ticks if 0 <= tick <= end * (1 + 1e-9)]


def _positive(limit: float | None) -> float | None:
    return limit if limit and limit > 0 else None


def _draw_reference(panel: Axes, side: str, reference: Reference) -> None:
    draw_line = panel.axvline if side == "x" else panel.axhline
    draw_line(reference.value, color=RULE_COLOR, linewidth=0.8, linestyle="dashed", zorder=1)
    if not reference.label:
        return
    # The label stands outside the panel, where it hides no point.
    if side == "x":
        place, system, offset, across, up = (
            (reference.value, 1.0),
            panel.get_xaxis_transform(),
            (0, 2),
            "center",
            "bottom",
        )
    else:
        place, system, offset, across, up = (
            (1.0, reference.value),
            panel.get_yaxis_transform(),
            (3, 0),
            "left",
            "center",
        )
    panel.annotate(
        reference.label,
        place,
        offset,
        xycoords=system,
        textcoords="offset points",
        ha=across,
        va=up,
        size=FONT_POINTS - 1,
    )
