"""Curves by group and the rank tests between groups; and the limits and chosen times of any curve."""

from collections.abc import Sequence

import numpy as np

from trialsql.analyses.base import Run
from trialsql.analyses.survival.outcomes import Outcomes
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.sample import Counts, Sample
from trialsql.analyses.survival.spec import Method, SurvivalSpec
from trialsql.compiler.steps import Steps
from trialsql.models.distributions import normal_quantile
from trialsql.models.matrices import positions, quadratic_form, symmetric, vector
from trialsql.phrases import value_text
from trialsql.report.plots.axes import round_ticks

UNGROUPED = "All"


class Groups:
    """`ticks` is the plots' time axis. `analyse` fills in each group's `at_risk` under it, and `censored_times`."""

    def __init__(self, spec: SurvivalSpec, run: Run, roles: Roles, outcomes: Outcomes) -> None:
        self._spec, self._run, self._group = spec, run, roles.group
        needed = [*([roles.group] if roles.group else []), *roles.strata]
        self.sample = Sample(run, roles, outcomes, needed, [], "the curves and rank tests")
        self._levels = self.sample.levels(roles.group) if roles.group else []
        if roles.group:
            with run.checking("class", roles.group.name, "ref"):
                roles.group.reference_among([row["level"] for row in self._levels])
        self.names = [value_text(row["level"]) for row in self._levels] or [UNGROUPED]
        self._steps = self.sample.steps.given(
            group=roles.group,
            levels=[row["level"] for row in self._levels],
            groups=positions(len(self.names)),
            strata=roles.strata,
        )
        self.ticks = round_ticks(max(row["latest"] for row in self.sample.by_cause.values()))
        self.at_risk: list[list[int]] = []
        self.censored_times: list[list[float]] = []

    def analyse(self, methods: Sequence[Method], results: Results) -> None:
        self._steps.store("group_times", "curves/group_times")
        if "km" in methods or "cif" in methods:
            self._count_at_risk(results)
        for method in methods:
            for name, row in zip(self.names, self._levels, strict=False):
                self.sample.summarise(results, method, name, Counts(row["event"], row["competing"], row["censored"]))
            self.sample.summarise(results, method)
            if method in ("km", "cif"):
                self._estimate(method, results)
            else:
                self._test(method, results)

    def _count_at_risk(self, results: Results) -> None:
        counts = self._steps.given(times=self.ticks).query("curves/at_risk")["at_risk"]
        self.at_risk = np.reshape(counts.to_pylist(), (len(self.names), -1)).tolist()
        if times := sorted(set(self._spec.times)):
            results.add_by_curve("at_risk", self._steps.given(times=times).query("curves/at_risk"), self.names)

    def _estimate(self, method: Method, results: Results) -> None:
        steps = self._steps.add("life_table", "curves/life_table").add("curve_points", f"curves/{method}")
        add_curves(self._spec, steps, method, self.names, results)
        if method == "km":
            results.add_by_curve("quartiles", self._steps.query("curves/quartiles"), self.names, method)
            marks = self._steps.query("curves/censored")
            curves, times = marks["curve"].to_numpy(), marks["time"].to_numpy()
            self.censored_times = [times[curves == curve].tolist() for curve in positions(len(self.names))]

    def _test(self, method: Method, results: Results) -> None:
        assert self._group
        size = len(self.names)
        sums = self._steps.add("risk_grid", "curves/risk_grid").row(f"curves/{method}")
        observed, expected = vector(sums, "observed", size), vector(sums, "expected", size)
        covariance = symmetric(sums, "covariance", size)
        statistic, df = quadratic_form(observed - expected, covariance)
        if np.linalg.eigvalsh(covariance)[0] < -1e-9 * (1 + np.abs(covariance).max()):
            # Gray's correction for ties can overshoot in a handful of subjects.
            self._run.log.warning(f"{method} is not estimable: its estimated variance is negative.")
            df = 0
        elif not df:
            self._run.log.warning(f"{method} is not estimable: no event has two groups at risk to compare.")
        elif df < size - 1:
            self._run.log.warning(f"{method} has only {df} degrees of freedom: some groups are never at risk together.")
        results.add_test(method, self._group.name, statistic if df else None, df or size - 1)
        results.add_covariances(method, self.names, covariance, np.full_like(covariance, np.nan))
        for name, seen, due in zip(self.names, observed, expected, strict=True):
            results.add("expected", method, name, round(seen), due)


def add_curves(spec: SurvivalSpec, steps: Steps, model: Method, names: Sequence[str], results: Results) -> None:
    """Add the curves that `steps` reads as curve_points. They stay in the engine as curve_limits."""
    steps.given(origin=int(model == "km"), conftype=spec.conftype, z=normal_quantile(spec.alpha)).store(
        "curve_limits", "curves/limits"
    )
    stored = Steps(steps.engine, "survival", {"times": sorted(set(spec.times))})
    results.add_by_curve("curves", stored.query("curves/points"), names, model)
    if spec.times:
        results.add_by_curve("estimates", stored.query("curves/at_times"), names, model)
