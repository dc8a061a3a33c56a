"""From the means and covariances that SQL sums up to a few rows that have the records' cross-products.

Those rows can be factored as the records could, which loses half as many digits as solving the normal equations.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trialsql.models.matrices import Array

Codes = NDArray[np.intp]

_ROUNDING = 1e-14


@dataclass(frozen=True)
class Moments:
    """Subjects who have the same visits, and the same levels at each, are a group. Without visits there is one.

    The axes are group, visit and then factor or number. The numbers are the covariates' and, last, the response.
    `covariances` has visit and number twice. All is 0 at a visit that is not `present`.
    """

    subjects: Array
    present: NDArray[np.bool_]
    codes: Codes
    means: Array
    covariances: Array

    @property
    def records(self) -> Array:
        """The count of records, by group and visit."""
        return self.subjects[:, None] * self.present

    @property
    def overall_means(self) -> Array:
        """The mean over the records of the constant 1, and of each number."""
        return np.append(1.0, np.einsum("gv,gvn->n", self.records, self.means) / self.records.sum())

    def equivalent_rows(self) -> tuple[Codes, Array]:
        """Each row's group; and its values by visit, with the constant before the numbers.

        A group gives one row for its means, and one for each direction in which it varies.
        """
        groups, visits, numbers = self.means.shape
        at_means = np.concatenate([self.present[:, :, None], self.means], axis=2)
        several = np.flatnonzero(self.subjects > 1)
        covariances = self.covariances[several].reshape(-1, visits * numbers, visits * numbers)
        scales = np.sqrt(np.maximum(np.einsum("gjj->gj", covariances), 0))
        divisors = np.where(scales > 0, scales, 1)
        variances, directions = np.linalg.eigh(covariances / divisors[:, :, None] / divisors[:, None, :])
        group, direction = np.nonzero(variances > _ROUNDING)
        spread = directions[group, :, direction] * scales[group] * np.sqrt(variances[group, direction])[:, None]
        about_means = np.pad(spread.reshape(-1, visits, numbers), ((0, 0), (0, 0), (1, 0)))
        owners = np.append(np.arange(groups), several[group])
        return owners, np.concatenate([at_means, about_means]) * np.sqrt(self.subjects[owners])[:, None, None]
