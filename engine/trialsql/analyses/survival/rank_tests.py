"""The log-rank, Wilcoxon and Gray's tests: of all groups together, and of each column against the control."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from trialsql.analyses.survival.groups import Groups
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.spec import Method
from trialsql.compiler.steps import Steps
from trialsql.models.distributions import chi_square_tail
from trialsql.models.matrices import Array, positions, quadratic_form, symmetric, vector


@dataclass(frozen=True)
class RankScores:
    """`df` is 0 if there is no test, and then `failure` says why."""

    observed: Array
    expected: Array
    covariance: Array
    statistic: float
    df: int
    failure: str


def compare_all(groups: Groups, effect: str, method: Method, results: Results) -> str | None:
    """The result is any caveat."""
    size = len(groups.names)
    sums = _rank_sums(groups.steps.given(compared_times="group_times"), method, size)
    results.add_test(method, effect, sums.statistic if sums.df else None, sums.df or size - 1)
    results.add_covariances(method, groups.names, sums.covariance, np.full_like(sums.covariance, np.nan))
    # The Wilcoxon test's sums are weighted, and so are no numbers of events.
    if method != "wilcoxon":
        for name, seen, due in zip(groups.names, sums.observed, sums.expected, strict=True):
            results.add("expected", method, name, round(seen), due)
    if not sums.df:
        return f"{method} is not estimable: {sums.failure}."
    if sums.df < size - 1:
        return f"{method} has only {sums.df} degrees of freedom: some groups are never at risk together."
    return None


def compare_with_control(groups: Groups, method: Method, alternative: str, results: Results) -> list[str]:
    """Each test has the subjects of its two columns alone. The result is any caveats."""
    caveats = []
    for column in groups.compared:
        assert groups.control
        pair = {"members": groups.positions_of(column), "control": groups.positions_of(groups.control)[0]}
        steps = groups.steps.add("pair_times", "curves/pair_times", **pair)
        sums = _rank_sums(steps.given(compared_times="pair_times"), method, 2)
        numbers: tuple[float | None, ...] = (None, None, None)
        if sums.df:
            z = math.copysign(math.sqrt(sums.statistic), sums.observed[0] - sums.expected[0])
            numbers = (sums.statistic, z, _p_value(z, alternative))
        else:
            caveats.append(f"The test of {column} against {groups.control} is not estimable: {sums.failure}.")
        results.add("comparisons", method, column, groups.control, alternative, *numbers)
    return caveats


def _rank_sums(steps: Steps, method: Method, size: int) -> RankScores:
    steps = steps.given(groups=positions(size), gehan=method == "wilcoxon").add("risk_grid", "curves/risk_grid")
    row = steps.row("curves/gray" if method == "gray" else "curves/logrank")
    observed, expected = vector(row, "observed", size), vector(row, "expected", size)
    covariance = symmetric(row, "covariance", size)
    statistic, df = quadratic_form(observed - expected, covariance)
    # Gray's correction for ties can overshoot in a handful of subjects.
    if np.linalg.eigvalsh(covariance)[0] < -1e-9 * (1 + np.abs(covariance).max()):
        return RankScores(observed, expected, covariance, statistic, 0, "its estimated variance is negative")
    return RankScores(observed, expected, covariance, statistic, df, "no event has two groups at risk to compare")


def _p_value(z: float, alternative: str) -> float:
    """A negative z means fewer events than expected."""
    if alternative == "two_sided":
        return chi_square_tail(z * z, 1)
    return NormalDist().cdf(z if alternative == "less" else -z)
