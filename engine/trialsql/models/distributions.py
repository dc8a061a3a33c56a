"""Tail probabilities and quantiles. scipy is slow to load, so it is imported only where it is used."""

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


def t_tail(statistic: float, df: float) -> float:
    """The two-sided p-value of Student's t: both tails beyond the statistic. Degrees of freedom need not be whole."""
    from scipy import special

    return float(2 * special.stdtr(df, -abs(statistic)))


def t_quantile(alpha: float, df: float) -> float:
    """The t of two-sided limits at the level 1 - alpha."""
    from scipy import special

    return float(-special.stdtrit(df, alpha / 2))


def f_tail(statistic: float, numerator_df: float, denominator_df: float) -> float:
    """The upper tail of F."""
    from scipy import special

    return float(special.fdtrc(numerator_df, denominator_df, max(statistic, 0.0)))


def beta_quantile(probability: float, a: float, b: float) -> float:
    """The value below which the beta distribution has this probability."""
    from scipy import special

    return float(special.betaincinv(a, b, probability))
