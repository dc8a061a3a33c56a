"""Confidence limits for the percentage of one arm."""

import math
from typing import Literal

from trialsql.analyses.core.comparisons.methods import pattern
from trialsql.analyses.core.results import Method, Operation
from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.models.distributions import beta_quantile, normal_quantile

Limits = Literal["clopper_pearson", "wilson", "wald"]
LIMITS_DESCRIPTION = "Add confidence limits to each percentage, by this method."
PERCENT_LIMITS = ("pct_lower", "pct_upper")

_NAMES = {"clopper_pearson": "exact (Clopper-Pearson)", "wilson": "Wilson score", "wald": "Wald"}


def percent_limits(n: int, denom: int, method: Limits, confidence: float) -> tuple[float | None, float | None]:
    """None has a continuity correction. At 0 and at `denom` Wald's have no width, and so are not given."""
    if not denom or (method == "wald" and n in (0, denom)):
        return None, None
    alpha = 1 - confidence
    return 100 * _lower_limit(n, denom, method, alpha), 100 - 100 * _lower_limit(denom - n, denom, method, alpha)


def limits_footnote(method: Limits, confidence: float) -> str:
    undefined = " They are not estimable at 0% and at 100%." if method == "wald" else ""
    return f"CI of a percentage: {percent_as_typed(confidence)}% {_NAMES[method]} limits.{undefined}"


def limits_method(method: Limits, confidence: float, decimals: int) -> Method:
    """The limits as ARM and ARS describe them."""
    ends = zip(PERCENT_LIMITS, ("lower", "upper"), strict=True)
    operations = tuple(Operation(name, f"Percent of subjects, {end} limit", pattern(decimals)) for name, end in ends)
    description = limits_footnote(method, confidence)
    return Method(method, "Confidence limits of a percentage", description, operations, needs_program=True)


def _lower_limit(n: int, denom: int, method: Limits, alpha: float) -> float:
    if not n:
        return 0.0
    if method == "clopper_pearson":
        return beta_quantile(alpha / 2, n, denom - n + 1)
    z, variance = normal_quantile(alpha), n * (denom - n) / denom
    if method == "wilson":
        return (n + z * z / 2 - z * math.sqrt(variance + z * z / 4)) / (denom + z * z)
    return max(0.0, (n - z * math.sqrt(variance)) / denom)
