"""The plots of the groups' curves and of predictions, from the result tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from trialsql.analyses.survival.groups import Groups
from trialsql.analyses.survival.report.findings import SurvivalResults, footnote
from trialsql.analyses.survival.report.wording import METHOD_NAMES
from trialsql.analyses.survival.report_spec import InsetItem, as_limits
from trialsql.analyses.survival.spec import Method
from trialsql.report.document import Block, Figure
from trialsql.report.plots.axes import round_ticks
from trialsql.report.plots.steps import StepCurve, StepPlot

CURVE_ASPECT = 0.55

_INCIDENCE = "Cumulative incidence"
# The tests and models that go with each kind of curve, the more usual first.
_TESTS: dict[Method, tuple[Method, ...]] = {"km": ("logrank", "wilcoxon"), "cif": ("gray",)}
_MODELS: dict[Method, tuple[Method, ...]] = {"km": ("cox",), "cif": ("fine_gray", "cox")}


def group_plot(findings: SurvivalResults, method: Method) -> StepPlot:
    groups, curves, options = findings.estimation.groups, findings.estimation.curves, findings.spec.plot
    assert groups
    assert curves
    is_km = method == "km"
    steps = [
        replace(
            _step_curve(findings.tables["curves"], method, name, findings.formatter.arm(name)),
            at_risk=[row["at_risk"] for row in findings.rows("plot_at_risk", curve=name) if options.at_risk],
            censored_times=np.array(curves.censored_times[position]) if is_km else None,
        )
        for position, name in enumerate(groups.names)
    ]
    label = ("Probability of no event" if is_km else _INCIDENCE) + (" (%)" if options.percent else "")
    return StepPlot(
        steps,
        findings.time_label,
        options.estimate_label or label,
        curves.ticks,
        falling=is_km,
        time_limits=as_limits(options.time_limits),
        estimate_limits=as_limits(options.estimate_limits),
        estimate_ticks=options.estimate_ticks,
        percent=options.percent,
        bands=options.bands,
    )


def curve_page(findings: SurvivalResults, method: Method) -> list[Block]:
    """The curves on a page of their own, with the inset and the footnotes that it needs."""
    groups, items = findings.estimation.groups, findings.spec.plot.inset
    assert groups
    test = next((test for test in _TESTS[method] if test in findings.estimation.methods), None)
    model = next((model for model in _MODELS[method] if model in findings.arm_models), None)
    columns = _inset_columns(findings, groups, method, test, model)
    shown = [item for item in dict.fromkeys(items) if item in columns]
    plot = group_plot(findings, method)
    if shown:
        plot.inset = list(
            zip(["", *map(findings.formatter.arm, groups.names)], *(columns[item] for item in shown), strict=True)
        )
    footnotes = [f"{METHOD_NAMES[method]} estimates{', ' + findings.bands if plot.bands else ''}."]
    if any(findings.formatter.not_estimable in cell for row in plot.inset for cell in row[1:]):
        footnotes[0] += f" {findings.ne_note}"
    if model and "hazard_ratio" in shown:
        footnotes += [
            findings.model_note(model),
            *findings.caveats(model),
        ]
    if test and "p_value" in shown:
        footnotes += [findings.pair_test_note(test), *findings.caveats(test)]
    if test and "test" in items:
        p_value = findings.numbers.p_value(findings.row("tests", model=test))
        plot.notes = [f"{METHOD_NAMES[test]} of all groups: p {'' if p_value[0] in '<>' else '= '}{p_value}"]
        footnotes += [f"The test of all groups is two-sided. {findings.stratified}"] if findings.stratified else []
    figure = Figure(method, plot, "", CURVE_ASPECT, own_page=True)
    return [figure, footnote(*footnotes, *findings.left_out, *findings.caveats(method))]


def prediction_plot(curves: pa.Table, method: Method, labels: Sequence[str], time_label: str) -> StepPlot | None:
    steps = [_step_curve(curves, method, str(position), label) for position, label in enumerate(labels, 1)]
    if not steps[0].times.size:
        return None
    return StepPlot(steps, time_label, _INCIDENCE, round_ticks(max(float(step.times[-1]) for step in steps)))


def _inset_columns(
    findings: SurvivalResults, groups: Groups, method: Method, test: Method | None, model: Method | None
) -> dict[InsetItem, list[str]]:
    """Each column that the analyses can give, as its heading and a cell for each group."""
    numbers, names = findings.numbers, groups.names
    count_header = findings.formatter.count_header()
    events, censored = (
        [findings.rows("outcomes", curve=name, outcome=outcome, reason=None)[0] for name in names]
        for outcome in ("event", "censored")
    )
    columns: dict[InsetItem, list[str]] = {
        "n": ["N", *(str(row["denom"]) for row in events)],
        "events": [f"Events, {count_header}", *map(numbers.count, events)],
        "censored": [f"Censored, {count_header}", *map(numbers.count, censored)],
    }
    if method == "km":
        medians = (findings.row("quartiles", curve=name, percentile=50) for name in names)
        columns["median"] = [f"Median ({findings.ci})", *map(numbers.time_interval, medians)]
    if model and groups.compared:
        ratios = {name: numbers.ratio(findings.arm_ratio(model, name, groups.control)) for name in groups.compared}
        columns["hazard_ratio"] = [f"Hazard ratio ({findings.ci})", *(ratios.get(name, "") for name in names)]
    if test and groups.compared:
        p_values = {row["level"]: numbers.p_value(row) for row in findings.rows("comparisons", model=test)}
        columns["p_value"] = ["p-value", *(p_values.get(name, "") for name in names)]
    return columns


def _step_curve(curves: pa.Table, method: Method, curve: str, label: str) -> StepCurve:
    rows = curves.filter(pc.and_(pc.equal(curves["model"], method), pc.equal(curves["curve"], curve)))
    times, estimates, lower, upper = (rows[name].to_numpy() for name in ("time", "estimate", "lower", "upper"))
    return StepCurve(label, times, estimates, lower, upper)
