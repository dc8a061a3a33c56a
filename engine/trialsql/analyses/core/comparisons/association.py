"""Chi-square tests on tables of counts, whose rows are arms and whose columns are categories."""

from typing import Literal

import numpy as np

from trialsql.analyses.core.comparisons.outcome import ONE_ARM, ONE_CATEGORY, Outcome, chi_square_outcome
from trialsql.models.matrices import Array, quadratic_form

Alternative = Literal["general", "row_means", "correlation"]

NO_INFORMATION = "no stratum has both two arms and two categories"
SINGULAR = "the strata are too sparse, so the covariance matrix is singular"


def observed_part(counts: Array) -> Array:
    """The table without its empty rows and columns."""
    return counts[counts.any(axis=1)][:, counts.any(axis=0)]


def untestable(counts: Array) -> str | None:
    """Why a table allows no test, if so."""
    arms, categories = observed_part(counts).shape
    if arms < 2:
        return ONE_ARM
    return ONE_CATEGORY if categories < 2 else None


def pearson(counts: Array) -> Outcome:
    """Pearson's chi-square, without a continuity correction."""
    if reason := untestable(counts):
        return Outcome(reason=reason)
    counts = observed_part(counts)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    arms, categories = counts.shape
    return chi_square_outcome(float(np.sum((counts - expected) ** 2 / expected)), (arms - 1) * (categories - 1))


def cochran_mantel_haenszel(
    strata: Array, alternative: Alternative, arm_scores: Array, category_scores: Array
) -> Outcome:
    """The generalised statistic of Landis, Heyman and Koch. `strata` has a table for each stratum."""
    total = strata.sum(axis=0)
    if reason := untestable(total):
        return Outcome(reason=reason)
    of_arms = _contrasts(total.any(axis=1), arm_scores if alternative == "correlation" else None)
    of_categories = _contrasts(total.any(axis=0), None if alternative == "general" else category_scores)
    informative = [counts for counts in strata if not untestable(counts)]
    if not informative:
        return Outcome(reason=NO_INFORMATION)
    size = len(of_arms) * len(of_categories)
    excess, covariance = np.zeros(size), np.zeros((size, size))
    for counts in informative:
        subjects = counts.sum()
        arms, categories = counts.sum(axis=1) / subjects, counts.sum(axis=0) / subjects
        excess += (of_arms @ (counts - subjects * np.outer(arms, categories)) @ of_categories.T).ravel()
        covariance += subjects**2 / (subjects - 1) * np.kron(_spread(of_arms, arms), _spread(of_categories, categories))
    statistic, rank = quadratic_form(excess, covariance)
    # SAS too gives no statistic here. Fewer degrees of freedom would test another hypothesis.
    return chi_square_outcome(statistic, size) if rank == size else Outcome(reason=SINGULAR)


def _contrasts(observed: Array, scores: Array | None) -> Array:
    """One row of scores, or else a row that picks each observed level but the first."""
    return np.eye(len(observed))[np.flatnonzero(observed)[1:]] if scores is None else scores[None, :]


def _spread(contrasts: Array, shares: Array) -> Array:
    """The covariance of the contrasts in one multinomial draw. It is exactly 0 for one that is constant."""
    shifted = contrasts - contrasts[:, [np.argmax(shares)]]
    centred = shifted - (shifted @ shares)[:, None]
    return (centred * shares) @ centred.T
