"""The curves of the groups, with their quartiles and numbers at risk; and the limits and chosen times of any curve."""

import math
from collections.abc import Sequence

from trialsql.analyses.survival.groups import Groups
from trialsql.analyses.survival.report_spec import MAX_TICKS
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.spec import Method, SurvivalSpec
from trialsql.compiler.steps import Steps
from trialsql.errors import SpecError
from trialsql.models.distributions import normal_quantile
from trialsql.models.matrices import positions
from trialsql.report.plots.axes import round_ticks


class Curves:
    """`ticks` is the plots' time axis. Estimating Kaplan-Meier fills in each group's `censored_times`."""

    def __init__(self, spec: SurvivalSpec, groups: Groups) -> None:
        self._spec, self._groups = spec, groups
        self.ticks = _ticks(spec, groups.latest)
        self.censored_times: list[list[float]] = []
        self._steps = groups.steps.given(column_times="group_times")
        if groups.pools:
            pools = {groups.curves.index(label) + 1: groups.positions_of(label) for label in groups.pools}
            self._steps = groups.steps.add("pooled_times", "curves/pooled_times", pools=pools)
            self._steps = self._steps.given(column_times="pooled_times")

    def count_at_risk(self, results: Results) -> None:
        for table, times in (("plot_at_risk", self.ticks), ("at_risk", sorted(set(self._spec.times)))):
            if times:
                results.add_by_curve(table, self._steps.query("curves/at_risk", times=times), self._groups.curves)

    def estimate(self, method: Method, results: Results) -> None:
        steps = self._steps.add("life_table", "curves/life_table").add("curve_points", f"curves/{method}")
        add_curves(self._spec, steps, method, self._groups.curves, results)
        if method == "km":
            results.add_by_curve("quartiles", self._steps.query("curves/quartiles"), self._groups.curves, method)
            marks = self._steps.query("curves/censored")
            curves, times = marks["curve"].to_numpy(), marks["time"].to_numpy()
            self.censored_times = [times[curves == curve].tolist() for curve in positions(len(self._groups.names))]

    def estimate_follow_up(self, results: Results) -> None:
        steps = self._steps.add("follow_up_times", "curves/follow_up_times")
        steps = steps.add("life_table", "curves/life_table", column_times="follow_up_times")
        _store_limits(self._spec, steps.add("curve_points", "curves/km"), origin=1)
        results.add_by_curve("follow_up", self._steps.query("curves/quartiles"), self._groups.curves)


def add_curves(spec: SurvivalSpec, steps: Steps, model: Method, names: Sequence[str], results: Results) -> None:
    """Add the curves that `steps` reads as curve_points. They stay in the engine as curve_limits."""
    _store_limits(spec, steps, origin=int(model == "km"))
    stored = Steps(steps.engine, "survival", {"times": sorted(set(spec.times))})
    results.add_by_curve("curves", stored.query("curves/points"), names, model)
    if spec.times:
        results.add_by_curve("estimates", stored.query("curves/at_times"), names, model)


def _store_limits(spec: SurvivalSpec, steps: Steps, origin: int) -> None:
    steps.store("curve_limits", "curves/limits", origin=origin, conftype=spec.conftype, z=normal_quantile(spec.alpha))


def _ticks(spec: SurvivalSpec, latest: float) -> list[float]:
    given, limits = spec.plot.ticks, spec.plot.time_limits
    end = limits[1] if limits else latest
    if len(given) != 1:
        return sorted(set(given)) or round_ticks(end)
    spacing = given[0]
    if spacing * MAX_TICKS <= end:
        raise SpecError(f"A tick every {spacing:g} up to {end:g} makes over {MAX_TICKS}", "Space them more widely.")
    return [float(f"{spacing * number:.10g}") for number in range(math.floor(end / spacing + 1e-9) + 1)]
