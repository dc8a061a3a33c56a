"""Tests on a continuous variable, from each arm's sums."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from trialsql.analyses.core.comparisons.outcome import NO_VARIATION, ONE_ARM, Outcome, chi_square_outcome
from trialsql.models.distributions import chi_square_tail, f_tail, normal_quantile, t_quantile, t_tail

TOO_FEW = "there are too few values for a variance"


@dataclass(frozen=True)
class Sample:
    """An arm's values, or their ranks among all the arms tested. `squares` is the sum of squares about the mean."""

    n: int
    mean: float
    squares: float


def anova(samples: Sequence[Sample]) -> Outcome:
    """The F test of a one-way analysis of variance."""
    df, df_error = len(samples) - 1, sum(sample.n - 1 for sample in samples)
    if df < 1:
        return Outcome(reason=ONE_ARM)
    if not (within := _within(samples)):
        return Outcome(reason=NO_VARIATION if df_error else TOO_FEW)
    statistic = (_between(samples) / df) / (within / df_error)
    return Outcome(statistic=statistic, df=df, df_denominator=df_error, p_value=f_tail(statistic, df, df_error))


def t_test(arm: Sample, control: Sample, confidence: float) -> Outcome:
    """With the pooled variance of the two."""
    df = arm.n + control.n - 2
    if not df:
        return Outcome(arm.mean - control.mean, reason=TOO_FEW)
    variance = _within([arm, control]) / df * (1 / arm.n + 1 / control.n)
    return _student(arm.mean - control.mean, variance, df, confidence)


def welch(arm: Sample, control: Sample, confidence: float) -> Outcome:
    """With each arm's own variance, and Satterthwaite's degrees of freedom."""
    if min(arm.n, control.n) < 2:
        return Outcome(arm.mean - control.mean, reason=TOO_FEW)
    one, other = (_within([sample]) / (sample.n - 1) / sample.n for sample in (arm, control))
    df = (one + other) ** 2 / (one**2 / (arm.n - 1) + other**2 / (control.n - 1)) if one + other else 0
    return _student(arm.mean - control.mean, one + other, df, confidence)


def paired_t(changes: Sample, confidence: float) -> Outcome:
    """Whether the mean of one arm is 0."""
    if changes.n < 2:
        return Outcome(changes.mean, reason=TOO_FEW)
    return _student(changes.mean, _within([changes]) / (changes.n - 1) / changes.n, changes.n - 1, confidence)


def kruskal_wallis(ranks: Sequence[Sample]) -> Outcome:
    """Tied values have their mean rank, and the variance of those ranks corrects for the ties."""
    if len(ranks) < 2:
        return Outcome(reason=ONE_ARM)
    if not (variance := _variance(ranks)):
        return Outcome(reason=NO_VARIATION)
    return chi_square_outcome(_between(ranks) / variance, len(ranks) - 1)


def wilcoxon(arm: Sample, control: Sample) -> Outcome:
    """The rank-sum test by the normal approximation, with a continuity correction of 0.5."""
    if not (sd := _rank_sum_sd(arm, control)):
        return Outcome(reason=NO_VARIATION)
    excess = arm.n * (arm.mean - (arm.n + control.n + 1) / 2)
    z = math.copysign(max(abs(excess) - 0.5, 0), excess) / sd
    return Outcome(statistic=z, p_value=chi_square_tail(z * z, 1))


def moses_places(arm: Sample, control: Sample, confidence: float) -> tuple[int, int]:
    """From the ranks: the places of the Hodges-Lehmann limits among the ordered differences, or 0 if there are none."""
    pairs = arm.n * control.n
    lower = math.floor(pairs / 2 - normal_quantile(1 - confidence) * _rank_sum_sd(arm, control))
    return (lower, pairs + 1 - lower) if lower > 0 else (0, 0)


def _student(estimate: float, variance: float, df: float, confidence: float) -> Outcome:
    if not variance:
        return Outcome(estimate, reason=NO_VARIATION)
    se = math.sqrt(variance)
    margin, t = se * t_quantile(1 - confidence, df), estimate / se
    return Outcome(estimate, se, estimate - margin, estimate + margin, t, df, p_value=t_tail(t, df))


def _rank_sum_sd(arm: Sample, control: Sample) -> float:
    return math.sqrt(_variance([arm, control]) * arm.n * control.n / (arm.n + control.n))


def _variance(samples: Sequence[Sample]) -> float:
    return (_between(samples) + _within(samples)) / (sum(sample.n for sample in samples) - 1)


def _between(samples: Sequence[Sample]) -> float:
    mean = math.fsum(sample.n * sample.mean for sample in samples) / sum(sample.n for sample in samples)
    return math.fsum(sample.n * (sample.mean - mean) ** 2 for sample in samples)


def _within(samples: Sequence[Sample]) -> float:
    """Values that agree to twelve digits differ only by rounding, which must not pass for a variance."""
    return math.fsum(s.squares for s in samples if s.squares > s.n * (1e-12 * s.mean) ** 2)
