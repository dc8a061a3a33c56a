"""The likelihood of repeated measures, and its derivatives by the parameters of the visits' covariance.

In the comments V is the covariance of the records, W its inverse, Vi its derivative by a parameter, and
P = W - WX(X'WX)⁻¹X'W (Wolfinger, Tobias and Sall, 1994).
"""

import math
from dataclasses import dataclass

import numpy as np

from trialsql.models.covariance import Structure
from trialsql.models.estimable import DesignMatrix
from trialsql.models.matrices import Array, is_positive_definite
from trialsql.models.newton import Point


@dataclass(frozen=True)
class WeightedFit:
    """Generalised least squares at one covariance matrix.

    `inverses` has W for each pattern of visits, with 0 at those missed. `root` times its transpose is (X'WX)⁻¹.
    `weighted` has W times the design, times `root`; and in a last column W times the residuals.
    """

    beta: Array
    root: Array
    loglik: float
    inverses: Array
    weighted: Array

    def products(self, slopes: Array) -> Array:
        """For each parameter, the cross-products of the columns of `weighted` through Vi."""
        rows, visits, columns = self.weighted.shape
        wide = self.weighted.reshape(rows, -1)
        return np.tensordot(slopes, (wide.T @ wide).reshape(visits, columns, visits, columns), ((1, 2), (0, 2)))


@dataclass(frozen=True)
class Derivatives:
    """`by_entry` is the log likelihood's slope by each entry of the matrix. `observed` is for a linear structure."""

    by_entry: Array
    observed: Array
    expected: Array


class RepeatedLikelihood:
    """It works on the orthonormal design and the residuals of least squares, whose sizes are all moderate."""

    def __init__(self, design: DesignMatrix, *, restricted: bool) -> None:
        self.design, self.restricted = design, restricted
        self.patterns, of_groups = np.unique(design.moments.present, axis=0, return_inverse=True)
        self._subjects = np.bincount(of_groups.ravel(), design.moments.subjects)
        of_rows = of_groups.ravel()[design.groups]
        order = np.argsort(of_rows, kind="stable")
        # The rows are in order of their patterns.
        self.row_patterns = of_rows[order]
        self._starts = np.searchsorted(self.row_patterns, np.arange(len(self.patterns)))
        columns = design.rows[order][..., design.kept] @ design.whitening
        self._rows = np.dstack([columns, design.response[order] - columns @ design.projection])
        self.visits = self.patterns.shape[1]

    def evaluate(self, structure: Structure, theta: Array) -> Point | None:
        """Far from the maximum, where the observed information would point downhill, it gives the expected."""
        if (fit := self.weighted_fit(structure.matrix(theta))) is None:
            return None
        score, observed, expected = self.informations(structure, theta, fit)
        return Point(theta, fit.loglik, score, observed if is_positive_definite(observed) else expected)

    def informations(self, structure: Structure, theta: Array, fit: WeightedFit) -> tuple[Array, Array, Array]:
        """The score, and the observed and the expected information."""
        slopes = structure.slopes(theta)
        found = self._derivatives(slopes, fit)
        observed = found.observed
        if not structure.is_linear:
            observed = observed - np.tensordot(structure.curvatures(theta), found.by_entry)
        return np.tensordot(slopes, found.by_entry), observed, found.expected

    def mivque0(self, structure: Structure) -> Array:
        """SAS's start for a linear structure: the θ of tr(P Vi P Vj) θ = r'Vi r, where V is the identity."""
        fit = self.weighted_fit(np.eye(self.visits))
        assert fit
        residuals = fit.weighted[..., -1]
        squares = np.tensordot(structure.powers, residuals.T @ residuals)
        traces = 2 * self._derivatives(structure.powers, fit).expected
        return np.linalg.lstsq(traces, squares, rcond=1e-10)[0].astype(float)

    def residual_variances(self) -> Array:
        """The mean square at each visit of the residuals of least squares."""
        variances: Array = np.sum(self._rows[..., -1] ** 2, axis=0) / (self._subjects @ self.patterns)
        return variances

    def weighted_fit(self, matrix: Array) -> WeightedFit | None:
        """None if the matrix is not positive definite."""
        if not is_positive_definite(matrix):
            return None
        design = self.design
        seen = self.patterns[:, :, None] & self.patterns[:, None, :]
        padded = np.where(seen, matrix, np.eye(self.visits))
        inverses = np.linalg.inv(padded) * seen
        weighted = inverses[self.row_patterns] @ self._rows
        products = np.tensordot(self._rows, weighted, ((0, 1), (0, 1)))
        if not is_positive_definite(products[:-1, :-1]):
            return None
        root = np.linalg.inv(np.linalg.cholesky(products[:-1, :-1])).T
        change = root @ (products[-1, :-1] @ root)
        deviance = self._subjects @ np.linalg.slogdet(padded)[1] + products[-1, -1] - products[-1, :-1] @ change
        deviance += design.records * math.log(2 * math.pi)
        if self.restricted:
            # The determinant is that of X'WX for the indicators, as in SAS.
            deviance -= 2 * np.log(np.abs(np.diag(root) * np.diag(design.whitening))).sum()
            deviance -= design.rank * math.log(2 * math.pi)
        columns = weighted[..., :-1]
        weighted = np.dstack([columns @ root, weighted[..., -1] - columns @ change])
        return WeightedFit(design.projection + change, root, -float(deviance) / 2, inverses, weighted)

    def _derivatives(self, slopes: Array, fit: WeightedFit) -> Derivatives:
        def traces(by_pattern: Array) -> Array:
            """The sum over the patterns of tr(M Vi W Vj), for each pattern's matrix M."""
            pairs = np.tensordot(by_pattern, fit.inverses, (0, 0))
            return np.tensordot(np.tensordot(slopes, pairs, ((1, 2), (1, 2))), slopes, ((1, 2), (2, 1)))

        products = fit.products(slopes)
        residual = self._by_pattern(fit.weighted[..., -1:])
        inverses = self._subjects[:, None, None] * fit.inverses
        # These are y'P Vi P Vj P y and tr(P Vi P Vj). Without the restriction the trace has W for P.
        quadratic = traces(residual) - products[:, -1, :-1] @ products[:, -1, :-1].T
        trace, by_entry = traces(inverses), (residual - inverses).sum(axis=0)
        if self.restricted:
            fitted = self._by_pattern(fit.weighted[..., :-1])
            flat = products[:, :-1, :-1].reshape(len(slopes), -1)
            trace += flat @ flat.T - 2 * traces(fitted)
            by_entry += fitted.sum(axis=0)
        return Derivatives(by_entry / 2, quadratic - trace / 2, trace / 2)

    def _by_pattern(self, columns: Array) -> Array:
        """The visits' cross-products, summed over the columns and over each pattern's rows."""
        sums: Array = np.add.reduceat(columns @ columns.transpose(0, 2, 1), self._starts)
        return sums
