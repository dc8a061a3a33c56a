"""The exact distribution of Wilcoxon's rank sum, given the ties."""

import math
from collections.abc import Sequence

import numpy as np

from trialsql.analyses.core.comparisons.outcome import NO_VARIATION, Outcome
from trialsql.analyses.core.comparisons.samples import Sample
from trialsql.errors import SpecError

MAX_SUBJECTS = 150


def check_size(subjects: int) -> None:
    if subjects > MAX_SUBJECTS:
        cause = (
            f"Two arms with {subjects:,} values are too large for the exact Wilcoxon test, which takes {MAX_SUBJECTS}"
        )
        raise SpecError(cause, "Ask for wilcoxon, the normal approximation.")


class RankSums:
    """Every way to give the arm its share of the ranks, as the Mann-Whitney count of pairs in which the arm is higher.

    `ties` has the number of subjects at each distinct value, in order, and `arm` the arm's ranks.
    """

    def __init__(self, ties: Sequence[int], arm: Sample) -> None:
        # Twice a mean rank is a whole number.
        doubled = np.repeat(2 * np.cumsum(ties) - np.array(ties) + 1, ties)
        ways = np.zeros((arm.n + 1, doubled[-arm.n :].sum() + doubled[-1] + 1))
        ways[0, 0] = 1
        for rank in doubled:
            ways[1:, rank:] += ways[:-1, :-rank].copy()
        (sums,) = np.nonzero(ways[-1])
        least = arm.n * (arm.n + 1)
        self._counts, self._probabilities = (sums - least) / 2, ways[-1, sums] / ways[-1].sum()
        self._observed = (round(2 * arm.n * arm.mean) - least) / 2
        self._pairs = arm.n * (len(doubled) - arm.n)

    def test(self) -> Outcome:
        """The probability of a count at least as far from its mean, on either side."""
        if len(self._counts) == 1:
            return Outcome(reason=NO_VARIATION)
        is_as_far = abs(self._counts - self._pairs / 2) >= abs(self._observed - self._pairs / 2)
        return Outcome(statistic=self._observed, p_value=min(1.0, float(self._probabilities[is_as_far].sum())))

    def limit_places(self, confidence: float) -> tuple[int, int]:
        """Those of the Hodges-Lehmann limits among the ordered differences. 0 is a limit that does not exist."""
        tail = (1 - confidence) / 2 * (1 + 1e-12)
        low = self._counts[np.cumsum(self._probabilities) <= tail]
        high = self._counts[np.cumsum(self._probabilities[::-1])[::-1] <= tail]
        lower = self._pairs - math.ceil(high[0]) + 1 if len(high) else 0
        return lower, self._pairs - math.floor(low[-1]) if len(low) else 0
