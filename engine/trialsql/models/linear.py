"""Least squares, and the analysis of variance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from trialsql.models.effects import ModelEffect
from trialsql.models.estimable import DesignMatrix, independent_columns
from trialsql.models.inference import NO_RESIDUAL_VARIANCE, Estimate, JointTest, ModelFit, wald_statistic
from trialsql.models.matrices import Array


@dataclass(frozen=True)
class SumOfSquares:
    """A line of the analysis of variance. `type` is I, II or III for an effect, and otherwise empty."""

    type: str
    source: str
    df: int
    value: float
    test: JointTest | None = None


class LinearFit(ModelFit):
    """Its coordinates are orthonormal, so the covariance of `beta` is `variance` times the identity."""

    def __init__(self, design: DesignMatrix) -> None:
        super().__init__(design, design.whitening)
        self.beta, self.iterations = design.projection, 0
        response = design.triangle[:, -1]
        self._total = float(response[1:] @ response[1:])
        self._error, _ = self._residual(design.coding.effects)
        self._df = design.records - design.rank
        self.variance: float | None = None
        if not self._df:
            self.status, self.reason = NO_RESIDUAL_VARIANCE, "there are as many coefficients as records"
        elif self._error <= 1e-13 * self._total + 1e-26 * (response @ response):
            self.status, self.reason = NO_RESIDUAL_VARIANCE, "the model fits every record exactly"
        else:
            self.variance = self._error / self._df
            self.loglik = -design.records / 2 * (math.log(2 * math.pi * self._error / design.records) + 1)

    def measures(self) -> dict[str, float | None]:
        mean = float(self.design.moments.overall_means[-1])
        if not self.variance:
            return {"mean": mean}
        root = math.sqrt(self.variance)
        cv = 100 * root / mean if mean else None
        return {"mean": mean, "root_mse": root, "cv": cv, "r_square": 1 - self._error / self._total}

    def sums_of_squares(self) -> Iterator[SumOfSquares]:
        design = self.design
        effects = list(design.coding.effects)
        yield self._tested("", "Model", design.rank - 1, self._total - self._error)
        yield SumOfSquares("", "Error", self._df, self._error)
        yield SumOfSquares("", "Corrected total", design.records - 1, self._total)
        for place, effect in enumerate(effects[1:], 1):
            yield self._reduction("I", effect, effects[:place])
        for effect in effects[1:]:
            yield self._reduction(
                "II", effect, [each for each in effects if each != effect and not each.contains(effect)]
            )
        for effect in effects[1:]:
            weights = self._in_basis(design.type_3(effect))
            value = wald_statistic(weights @ design.projection, weights @ weights.T)
            yield self._tested("III", effect.name, len(weights), value)

    def _estimate(self, weights: Array, value: float, alpha: float) -> Estimate:
        if not self.variance:
            return Estimate(value)
        return Estimate.by_t(value, math.sqrt(self.variance * (weights @ weights)), self._df, alpha)

    def _test(self, weights: Array, values: Array) -> JointTest:
        return self._f_test(wald_statistic(values, weights @ weights.T), len(values))

    def _f_test(self, squares: float, df: int) -> JointTest:
        return JointTest.by_f(squares / df / self.variance, df, self._df) if df and self.variance else JointTest(df)

    def _tested(self, kind: str, source: str, df: int, value: float) -> SumOfSquares:
        value = max(value, 0.0) if df else 0.0
        return SumOfSquares(kind, source, df, value, self._f_test(value, df))

    def _reduction(self, kind: str, effect: ModelEffect, others: Sequence[ModelEffect]) -> SumOfSquares:
        before, smaller_rank = self._residual(others)
        after, rank = self._residual([*others, effect])
        return self._tested(kind, effect.name, rank - smaller_rank, before - after)

    def _residual(self, effects: Sequence[ModelEffect]) -> tuple[float, int]:
        """The residual sum of squares of the model with these effects alone, and its rank."""
        design = self.design
        chosen = [column for effect in effects for column in design.coding.columns[effect]]
        columns, response = design.triangle[:, chosen], design.triangle[:, -1]
        basis, _ = np.linalg.qr(columns[:, independent_columns(columns, design.floors[chosen])])
        rest = response - basis @ (response @ basis)
        return float(rest @ rest), basis.shape[1]
