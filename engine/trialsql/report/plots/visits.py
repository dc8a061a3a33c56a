"""Statistics over visits, with n beneath: means with their limits, and box plots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from trialsql.report.plots.axes import Axis
from trialsql.report.plots.canvas import Canvas, add_legend, color, dashes, marker, wrapped
from trialsql.report.plots.counts import AxisCounts, panel_over

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Mean:
    """A mean, or any other estimate. Without both limits it has no bar."""

    n: int
    estimate: float | None
    lower: float | None = None
    upper: float | None = None


@dataclass(frozen=True)
class Box:
    """`low` and `high` are the ends of the whiskers."""

    n: int
    low: float
    q1: float
    median: float
    q3: float
    high: float
    mean: float | None = None
    outliers: Sequence[float] = ()


@dataclass
class MeansPlot(Canvas):
    """`arms` maps each arm to its means by visit. `times` places the visits; without it they are evenly spaced."""

    visits: Sequence[str]
    arms: Mapping[str, Mapping[str, Mean]]
    axis: Axis = field(default_factory=Axis)
    visit_label: str = ""
    times: Sequence[float] = ()

    def draw(self, figure: Figure) -> None:
        places = list(self.times or range(len(self.visits)))
        panel = _visit_panel(figure, self.visits, places, self.arms, self.visit_label)
        # Arms stand a little apart, so that their bars do not hide each other.
        shift = min(_nearest(places) * 0.5 / max(len(self.arms), 1), (_extent(places) or 1) / 90)
        handles = []
        for series, means in enumerate(self.arms.values()):
            offset = (series - (len(self.arms) - 1) / 2) * shift
            shown = [(x + offset, means[visit]) for x, visit in zip(places, self.visits, strict=True) if visit in means]
            for x, mean in shown:
                if mean.lower is not None and mean.upper is not None:
                    panel.plot([x, x], [mean.lower, mean.upper], "_-", color=color(series), linewidth=0.9, markersize=4)
            known = [(x, mean.estimate) for x, mean in shown if mean.estimate is not None]
            handles += panel.plot(
                [x for x, _ in known],
                [estimate for _, estimate in known],
                marker=marker(series),
                linestyle=dashes(series),
                color=color(series),
                markersize=4.5,
                linewidth=1.2,
            )
        self.axis.apply(panel, "y")
        add_legend(figure, handles, list(self.arms))


@dataclass
class BoxPlot(Canvas):
    """`arms` maps each arm to its boxes by visit. The arm's marker shows the mean."""

    visits: Sequence[str]
    arms: Mapping[str, Mapping[str, Box]]
    axis: Axis = field(default_factory=Axis)
    visit_label: str = ""

    def draw(self, figure: Figure) -> None:
        panel = _visit_panel(figure, self.visits, range(len(self.visits)), self.arms, self.visit_label)
        lane = 0.75 / max(len(self.arms), 1)
        handles = []
        for series, boxes in enumerate(self.arms.values()):
            offset = (series - (len(self.arms) - 1) / 2) * lane
            if shown := {x + offset: boxes[visit] for x, visit in enumerate(self.visits) if visit in boxes}:
                _draw_boxes(panel, series, shown, lane * 0.8)
            means = {x: box.mean for x, box in shown.items() if box.mean is not None}
            handles += panel.plot(
                list(means), list(means.values()), marker(series), color=color(series), markersize=4.5
            )
        self.axis.apply(panel, "y")
        add_legend(figure, handles, list(self.arms))


def _draw_boxes(panel: Axes, series: int, boxes: Mapping[float, Box], width: float) -> None:
    line = {"color": color(series), "linewidth": 0.9}
    statistics: list[dict[str, Any]] = [
        {"whislo": box.low, "q1": box.q1, "med": box.median, "q3": box.q3, "whishi": box.high, "fliers": box.outliers}
        for box in boxes.values()
    ]
    panel.bxp(
        statistics,
        list(boxes),
        widths=width,
        manage_ticks=False,
        patch_artist=True,
        boxprops={"facecolor": (color(series), 0.15), "edgecolor": color(series), "linewidth": 0.9},
        whiskerprops=line,
        capprops=line,
        medianprops=line | {"linewidth": 1.6},
        flierprops={"markersize": 3, "markeredgecolor": color(series), "markeredgewidth": 0.6},
    )


def _visit_panel(
    figure: Figure,
    visits: Sequence[str],
    places: Sequence[float],
    arms: Mapping[str, Mapping[str, Mean | Box]],
    label: str,
) -> Axes:
    counts = [(arm, [cells[visit].n if visit in cells else 0 for visit in visits]) for arm, cells in arms.items()]
    panel = panel_over(figure, AxisCounts("Number of subjects", places, counts))
    margin = _nearest(places) * 0.6
    characters = int((figure.get_figwidth() - 2) * 13 * _nearest(places) / (_extent(places) + 2 * margin))
    if all(len(word) <= characters for visit in visits for word in visit.split()):
        panel.set_xticks(places, [wrapped(visit, max(characters, 1), 3) for visit in visits])
    else:
        panel.set_xticks(places, [wrapped(visit, 24, 1) for visit in visits], rotation=45, ha="right")
    panel.set_xlim(min(places, default=0) - margin, max(places, default=0) + margin)
    panel.set_xlabel(label)
    panel.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    panel.set_axisbelow(True)
    return panel


def _nearest(places: Sequence[float]) -> float:
    """The least distance between two visits."""
    return min((b - a for a in places for b in places if b > a), default=1.0)


def _extent(places: Sequence[float]) -> float:
    return max(places, default=0) - min(places, default=0)
