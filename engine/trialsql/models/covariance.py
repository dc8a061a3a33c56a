"""Structures for the covariance of a subject's visits, in SAS's parameters, on which Kenward-Roger depends."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from trialsql.models.matrices import Array

StructureName = Literal["un", "cs", "csh", "ar1", "arh1", "toep", "toeph", "ante1"]

STRUCTURE_TITLES: dict[StructureName, str] = {
    "un": "unstructured",
    "cs": "compound symmetry",
    "csh": "heterogeneous compound symmetry",
    "ar1": "first-order autoregressive",
    "arh1": "heterogeneous first-order autoregressive",
    "toep": "Toeplitz",
    "toeph": "heterogeneous Toeplitz",
    "ante1": "first-order antedependence",
}
# The others give the same fit in whatever order the visits are.
ORDERED_STRUCTURES = ("ar1", "arh1", "toep", "toeph", "ante1")


@dataclass(frozen=True)
class Structure:
    """Each entry of the matrix is a product of powers of the parameters. `powers` has them, for each parameter.

    In a linear structure each entry is one parameter. In the others the variances come first, then correlations.
    """

    powers: Array
    is_linear: bool

    @classmethod
    def named(cls, name: StructureName, visits: int) -> "Structure":
        row, column = np.indices((visits, visits))
        early, late, lag = np.minimum(row, column), np.maximum(row, column), np.abs(row - column)
        variances = [(row == visit) / 2 + (column == visit) / 2 for visit in range(visits)]
        lags = [lag == steps for steps in range(visits)]
        match name:
            case "un":
                powers = [(late == j) & (early == k) for j in range(visits) for k in range(j + 1)]
            case "cs":
                powers = [lag == 0, lag > 0]
            case "toep":
                powers = lags
            case "ar1":
                powers = [np.ones_like(lag), lag]
            case "csh":
                powers = [*variances, lag > 0]
            case "arh1":
                powers = [*variances, lag]
            case "toeph":
                powers = variances + lags[1:]
            case "ante1":
                powers = variances + [(early <= step) & (step < late) for step in range(visits - 1)]
        # With one visit there is no correlation.
        return cls(np.array([each for each in powers if each.any()], float), name in ("un", "cs", "toep"))

    @property
    def size(self) -> int:
        return len(self.powers)

    def matrix(self, theta: Array) -> Array:
        """A negative variance gives NaN."""
        return _product(theta, self.powers)

    def slopes(self, theta: Array) -> Array:
        """The matrix's derivative by each parameter."""
        if self.is_linear:
            return self.powers
        return np.array([_derivative(theta, self.powers, [i]) for i in range(self.size)])

    def curvatures(self, theta: Array) -> Array:
        """The matrix's derivative by each pair of parameters."""
        return np.array([[_derivative(theta, self.powers, [i, j]) for j in range(self.size)] for i in range(self.size)])

    def near(self, matrix: Array) -> Array:
        """Parameters to start from: the means of the matrix's variances, covariances or correlations."""
        deviations = np.sqrt(np.diag(matrix))
        correlations = matrix / np.outer(deviations, deviations)
        theta = []
        for powers in self.powers:
            if self.is_linear:
                theta.append(matrix[powers == 1].mean())
            elif np.diag(powers).any():
                theta.append(np.diag(matrix)[np.diag(powers) == 1].mean())
            else:
                theta.append(correlations[powers == 1].mean())
        return np.array(theta)


def _derivative(theta: Array, powers: Array, parameters: list[int]) -> Array:
    powers, factor = powers.copy(), np.ones(powers.shape[1:])
    for parameter in parameters:
        factor *= powers[parameter]
        powers[parameter] -= factor != 0
    return factor * _product(theta, powers)


def _product(theta: Array, powers: Array) -> Array:
    with np.errstate(invalid="ignore"):
        entries: Array = np.prod(theta[:, None, None] ** powers, axis=0)
    return entries
