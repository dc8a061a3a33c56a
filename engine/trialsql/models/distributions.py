"""Tail probabilities and quantiles."""

import math
from statistics import NormalDist


def normal_quantile(alpha: float) -> float:
    """The z of two-sided limits at the level 1 - alpha."""
    return -NormalDist().inv_cdf(alpha / 2)


def chi_square_tail(statistic: float, df: int) -> float:
    """The upper tail, which for whole degrees of freedom is a finite sum of Poisson terms."""
    half = statistic / 2
    if half <= 0:
        return 1.0
    orders = (order + df % 2 / 2 for order in range(df // 2))
    terms = sum(math.exp(order * math.log(half) - half - math.lgamma(order + 1)) for order in orders)
    return min(1.0, terms + (math.erfc(math.sqrt(half)) if df % 2 else 0.0))
