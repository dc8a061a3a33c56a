"""The small matrices that SQL sums up."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_SINGULAR = 1e-11


def positions(count: int) -> list[int]:
    """The numbers in the templates' column names."""
    return list(range(1, count + 1))


def vector(row: Mapping[str, float | None], prefix: str, size: int) -> Array:
    """The columns `prefix`_j. A sum over no rows is 0."""
    return np.array([row[f"{prefix}_{j}"] or 0.0 for j in positions(size)])


def symmetric(row: Mapping[str, float | None], prefix: str, size: int) -> Array:
    """The matrix whose lower triangle is the columns `prefix`_j_k."""
    return np.array(
        [[row[f"{prefix}_{max(j, k)}_{min(j, k)}"] or 0.0 for k in positions(size)] for j in positions(size)]
    )


def split_space(matrix: Array, floor: Array) -> tuple[Array, Array]:
    """Directions, as columns: those in which a covariance matrix is the identity, and those in which it is 0.

    A diagonal element under its `floor` is only rounding.
    """
    present = np.diag(matrix) > floor
    scale = 1 / np.sqrt(np.where(present, np.diag(matrix), 1))
    values, directions = np.linalg.eigh(matrix * np.outer(scale * present, scale * present))
    directions = directions * scale[:, None]
    kept = values > _SINGULAR
    return directions[:, kept] / np.sqrt(values[kept]), directions[:, ~kept]


def quadratic_form(values: Array, covariance: Array) -> tuple[float, int]:
    """A chi-square statistic by the generalised inverse, and its degrees of freedom."""
    whitening, _ = split_space(covariance, np.zeros(len(values)))
    return float(np.sum((values @ whitening) ** 2)), whitening.shape[1]


def is_positive_definite(matrix: Array) -> bool:
    """Whether a symmetric matrix is so by more than rounding, whatever the units of its rows."""
    if not np.all(np.isfinite(matrix)) or np.any(np.diag(matrix) <= 0):
        return False
    scale = np.sqrt(np.diag(matrix))
    return bool(np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > _SINGULAR)
