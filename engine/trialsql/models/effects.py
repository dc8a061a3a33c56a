"""A model's effects and their columns, coded as SAS's GLM codes them: an indicator for every level."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, product

import numpy as np

from trialsql.models.matrices import Array
from trialsql.models.moments import Codes, Moments


@dataclass(frozen=True)
class ModelEffect:
    """The product of some factors and one number, each by its position. Number 0 is the constant."""

    name: str
    factors: tuple[int, ...] = ()
    number: int = 0

    def contains(self, other: "ModelEffect") -> bool:
        """In SAS's sense: A*B contains A, and X*A contains X but not A."""
        return self.number == other.number and set(self.factors) > set(other.factors)


INTERCEPT = ModelEffect("Intercept")


@dataclass(frozen=True)
class Coding:
    """`effects` start with the intercept. `levels` has each factor's, with the reference last."""

    effects: Sequence[ModelEffect]
    levels: Sequence[Sequence[str]]

    @cached_property
    def columns(self) -> dict[ModelEffect, range]:
        widths = [math.prod(self._shape(effect)) for effect in self.effects]
        ends = accumulate(widths)
        return {effect: range(end - width, end) for effect, width, end in zip(self.effects, widths, ends, strict=True)}

    @property
    def width(self) -> int:
        return self.columns[self.effects[-1]].stop

    def cells(self, effect: ModelEffect) -> list[tuple[str, ...]]:
        """The levels of each of the effect's columns."""
        return list(product(*(self.levels[factor] for factor in effect.factors)))

    def rows(self, codes: Codes, values: Array) -> Array:
        """The design matrix. The last axis of `codes` is the factor, and that of `values` the number."""
        matrix = np.zeros((*codes.shape[:-1], self.width))
        for effect, columns in self.columns.items():
            places = columns.start + self._cell_numbers(effect, codes)
            np.put_along_axis(matrix, places[..., None], values[..., effect.number, None], axis=-1)
        return matrix

    def counts(self, effect: ModelEffect, moments: Moments) -> Array:
        """The records in each of the effect's cells, with an axis for each factor."""
        cells = self._cell_numbers(effect, moments.codes).ravel()
        counts = np.bincount(cells, moments.records.ravel(), len(self.columns[effect]))
        return counts.astype(float).reshape(self._shape(effect))

    def ls_mean(self, fixed: Mapping[int, str], moments: Moments, *, observed: bool) -> Array:
        """The contrast for the mean at the `fixed` levels, with each number at its mean over the records.

        The levels of the other factors weigh equally, or as they were `observed` in all the records.
        """
        contrast, means = np.zeros(self.width), moments.overall_means
        for effect, columns in self.columns.items():
            weights = self.counts(effect, moments) if observed else np.ones(self._shape(effect))
            for axis, factor in enumerate(effect.factors):
                if factor in fixed:
                    chosen = [level == fixed[factor] for level in self.levels[factor]]
                    shape = [-1 if other == axis else 1 for other in range(len(effect.factors))]
                    weights = weights.sum(axis, keepdims=True) * np.reshape(chosen, shape)
            contrast[columns] = (weights / weights.sum()).ravel() * means[effect.number]
        return contrast

    def _shape(self, effect: ModelEffect) -> list[int]:
        return [len(self.levels[factor]) for factor in effect.factors]

    def _cell_numbers(self, effect: ModelEffect, codes: Codes) -> Codes:
        numbers = np.zeros(codes.shape[:-1], np.intp)
        for factor in effect.factors:
            numbers = numbers * len(self.levels[factor]) + codes[..., factor]
        return numbers
