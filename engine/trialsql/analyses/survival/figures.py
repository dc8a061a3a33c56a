"""The plots of a survival report, from its result tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trialsql.analyses.survival.curves import Groups
from trialsql.analyses.survival.spec import Method
from trialsql.analyses.survival.wording import ratio_label, ratio_text
from trialsql.report.plots.axes import round_ticks
from trialsql.report.plots.forest import ForestPlot, ForestRow
from trialsql.report.plots.steps import StepCurve, StepPlot

_INCIDENCE = "Cumulative incidence"


def group_plot(curves: pa.Table, method: Method, groups: Groups, time_label: str) -> StepPlot:
    is_km = method == "km"
    steps = [
        replace(
            _step_curve(curves, method, name, name),
            at_risk=groups.at_risk[position],
            censored_times=np.array(groups.censored_times[position]) if is_km else None,
        )
        for position, name in enumerate(groups.names)
    ]
    return StepPlot(steps, time_label, "Probability of no event" if is_km else _INCIDENCE, groups.ticks, falling=is_km)


def prediction_plot(curves: pa.Table, method: Method, labels: Sequence[str], time_label: str) -> StepPlot | None:
    steps = [_step_curve(curves, method, str(position), label) for position, label in enumerate(labels, 1)]
    if not steps[0].times.size:
        return None
    return StepPlot(steps, time_label, _INCIDENCE, round_ticks(max(float(step.times[-1]) for step in steps)))


def forest_plot(ratios_by_heading: dict[str, list[dict[str, Any]]], level: str) -> ForestPlot:
    rows = []
    for heading, ratios in ratios_by_heading.items():
        rows.append(ForestRow(heading))
        rows += [ForestRow(ratio_label(r), ratio_text(r), r["estimate"], r["lower"], r["upper"]) for r in ratios]
    return ForestPlot(rows, "Hazard ratio (log scale)", f"Ratio ({level} CI)")


def _step_curve(curves: pa.Table, method: Method, curve: str, label: str) -> StepCurve:
    rows = curves.filter(pc.and_(pc.equal(curves["model"], method), pc.equal(curves["curve"], curve)))
    times, estimates, lower, upper = (rows[name].to_numpy() for name in ("time", "estimate", "lower", "upper"))
    return StepCurve(label, times, estimates, lower, upper)
