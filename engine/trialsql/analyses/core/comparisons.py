"""Tests and confidence limits on counts.

They read a step `pairs` that the kind gives, with a row for each `pair_key`: `n1` of `denom1` subjects in a column
against `n0` of `denom0` in the control, and for rates `cases1` in `years1` against `cases0` in `years0`.
"""

from collections.abc import Collection
from typing import Literal

from trialsql.compiler.steps import Steps
from trialsql.models.distributions import normal_quantile

Interval = Literal["miettinen_nurminen", "newcombe", "wald"]
INTERVAL_NAMES = {"miettinen_nurminen": "Miettinen-Nurminen", "newcombe": "Newcombe", "wald": "Wald"}

# Each round narrows the search for a score limit 32 times; eight leave about eleven digits.
_SEARCH_ROUNDS = 8


def add_comparisons(steps: Steps, tests: Collection[str], interval: Interval, confidence: float) -> Steps:
    """Add `fisher`, with `p_value`, and `risk_limits` and `rate_limits`, with `lower_limit` and `upper_limit`."""
    if "fisher" in tests:
        steps = steps.add("fisher", "/core/comparisons/fisher")
    for measure in ("risk", "rate"):
        if f"{measure}_difference" in tests:
            steps = _add_limits(steps, measure, interval, normal_quantile(1 - confidence))
    return steps


def _add_limits(steps: Steps, measure: str, interval: Interval, z: float) -> Steps:
    previous = f"{measure}_sides"
    steps = steps.add(previous, "/core/comparisons/sides", measure=measure, z=z)
    if interval == "miettinen_nurminen":
        steps = steps.add("search_points", "/core/comparisons/search_points")
        for number in range(1, _SEARCH_ROUNDS + 1):
            step = f"{measure}_search{number}"
            steps = steps.add(step, "/core/comparisons/search", measure=measure, previous=previous, round=number)
            previous = step
    parameters = {"measure": measure, "method": interval, "z": z, "previous": previous}
    return steps.add(f"{measure}_limits", "/core/comparisons/limits", **parameters)
