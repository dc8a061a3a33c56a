"""The numbers of subjects beneath a plot, a row for each arm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from trialsql.report.plots.canvas import FONT_POINTS, color, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class AxisCounts(NamedTuple):
    """Each of `arms` is a label, and a count for each of the `places` along the axis."""

    title: str
    places: Sequence[float]
    arms: Sequence[tuple[str, Sequence[int]]]


def panel_over(figure: Figure, counts: AxisCounts) -> Axes:
    """Draws the counts, if there are any, and gives the panel above them."""
    if not any(numbers for _, numbers in counts.arms):
        return figure.subplots()
    rows = len(counts.arms)
    below = min(0.19 * rows, figure.get_figheight() / 3)
    panels = figure.subplots(2, sharex=True, height_ratios=[max(figure.get_figheight() - 1 - below, 1), below])
    panel: Axes = panels[0]
    beneath = panels[1]
    panel.tick_params(labelbottom=True)
    digits = max(len(str(number)) for _, numbers in counts.arms for number in numbers)
    across = 72 * (figure.get_figwidth() - 2) / (len(counts.places) * (digits + 0.5) * 0.64)
    points = max(min(FONT_POINTS - 0.5, 60 * below / rows, across), 3)
    beneath.set_title(counts.title, loc="left", weight="bold", pad=3)
    beneath.set_ylim(rows - 0.5, -0.5)
    beneath.set_yticks(range(rows), [wrapped(label, 30, 1) for label, _ in counts.arms], size=points)
    beneath.tick_params(length=0, labelbottom=False, pad=12)
    beneath.spines[:].set_visible(False)
    for series, ((_, numbers), label) in enumerate(zip(counts.arms, beneath.get_yticklabels(), strict=True)):
        label.set_color(color(series))
        for place, number in zip(counts.places, numbers, strict=True):
            beneath.text(place, series, str(number), ha="center", va="center", size=points)
    return panel
