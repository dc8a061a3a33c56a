"""Newton's method on the p × p system that SQL sums up: estimates, what is not estimable, and profile limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from trialsql.models.matrices import Array, split_space

# The default of SAS's criteria GCONV and CONVH.
SAS_TOLERANCE = 1e-8

# Sizes of coefficients and steps are measured by their reach: the most that they can change a log ratio.
_MAX_REACH = 250.0
_MAX_REACH_OF_A_SEARCH_STEP = 5.0
# Where the likelihood is monotone, every step has a reach of about 1, however little it gains.
_SETTLED_REACH = 0.1
_ROUNDING_REACH = 1e-10
# A direction is flat once it keeps no more than this share of the information that it had at zero.
_FLAT = 1e-8
# The most slope that such a direction has, in standard errors at zero, if the likelihood has levelled out.
_LEVEL = 1e-4
_EXTRA_ITERATIONS = 40
_MAX_HALVINGS = 12


@dataclass(frozen=True)
class Point:
    """The log likelihood and its derivatives at `beta`."""

    beta: Array
    loglik: float
    score: Array
    information: Array


# None stands for coefficients at which the sums cannot be trusted.
Evaluate = Callable[[Array], Point | None]


@dataclass(frozen=True)
class Space:
    """The coefficients as the information at zero sees them: `whitening` spans all but the `uninformed` directions."""

    ranges: Array
    whitening: Array
    uninformed: Array
    # The reach of some coefficients in the records themselves.
    measure: Callable[[Array], float] | None = None
    # Whether the sums cannot overflow, so that an outlying record may have any reach.
    is_unbounded: bool = False
    # The contrast that does not change in this space, if there is one.
    held: Array | None = None

    @classmethod
    def at(cls, origin: Point, ranges: Array, events: int, measure: Callable[[Array], float] | None = None) -> "Space":
        floor = 1e-12 * events * ranges**2 + np.where(ranges, 0, np.inf)
        return cls(ranges, *split_space(origin.information, floor), measure)

    def holding(self, contrast: Array) -> "Space":
        """The part of this space in which the contrast does not change."""
        others = np.linalg.svd((contrast @ self.whitening)[None])[2][1:]
        return replace(self, whitening=self.whitening @ others.T, held=contrast)

    def confined(self, inverse: Array) -> Array:
        """The inverse without what rounding has put along the held contrast, where the slope is never small."""
        if self.held is None:
            return inverse
        projection = np.eye(len(inverse)) - np.outer(self.held, self.held) / (self.held @ self.held)
        return projection @ inverse @ projection

    def reach(self, change: Array, harmless: float = _MAX_REACH_OF_A_SEARCH_STEP) -> float:
        """A bound from each term's range. Correlated terms cancel, so a bound that is not `harmless` is measured."""
        bound = float(np.abs(change) @ self.ranges)
        return self.measure(change) if self.measure and harmless < bound < math.inf else bound

    def contains(self, beta: Array) -> bool:
        return self.is_unbounded or self.reach(beta, _MAX_REACH) <= _MAX_REACH

    def shortened(self, step: Array, beta: Array, share: float = 1.0) -> Array:
        """At most that share of a step from `beta`, and no more than a search may go at once."""
        longest = max(_MAX_REACH_OF_A_SEARCH_STEP, self.reach(beta) if self.is_unbounded else 0)
        return step * min(share, longest / max(self.reach(step), _ROUNDING_REACH))

    def invert(self, information: Array) -> tuple[Array, Array]:
        """The inverse over the directions that still have information, and those that have gone flat."""
        values, directions = np.linalg.eigh(self.whitening.T @ information @ self.whitening)
        directions = self.whitening @ directions
        kept = values > _FLAT
        return directions[:, kept] / values[kept] @ directions[:, kept].T, directions[:, ~kept]

    def is_clear_of(self, directions: Array, contrast: Array) -> bool:
        """Whether no move in those directions changes the contrast."""
        ranges = np.where(self.ranges, self.ranges, 1)
        sizes = np.abs(directions * ranges[:, None]).max(axis=0, initial=0) * np.abs(contrast / ranges).max()
        return bool(np.all(np.abs(contrast @ directions) <= 1e-4 * sizes))


@dataclass(frozen=True)
class Maximum:
    """Along `flat` directions the likelihood is monotone: it rises for ever, and `point` is far enough out."""

    point: Point
    inverse: Array
    flat: Array
    iterations: int


def maximise(
    evaluate: Evaluate, origin: Point, space: Space, tolerance: float, most: int, *, penalised: bool
) -> Maximum | None:
    """The first point that meets SAS's criterion, or None if there is none within `most` iterations.

    A monotone likelihood meets it too, so the search goes on until the steps die away or a direction goes flat.
    """
    path, first = [origin], None
    for iteration in range(most + _EXTRA_ITERATIONS):
        point = path[-1]
        inverse, flat = space.invert(point.information)
        step = (space.confined(_secant_inverse(inverse, path)) if penalised else inverse) @ point.score
        reach = space.reach(step)
        # SAS does not say where it stops with Firth's penalty, so that search goes all the way.
        criterion = math.inf if penalised else step @ point.score / (abs(point.loglik) + 1e-6)
        if criterion < tolerance or reach < _ROUNDING_REACH:
            here = Maximum(point, inverse, flat, iteration)
            first = first or here
            if reach < _SETTLED_REACH:
                if flat.size or penalised:
                    return here
                return first if first.iterations <= most else None
        if penalised:
            step = space.shortened(step, point.beta)
        if (higher := _climb(evaluate, point, step, space)) is None:
            return None
        path.append(higher)
    return None


def profile_limit(
    evaluate: Evaluate, maximum: Maximum, space: Space, contrast: Array, z: float, *, penalised: bool
) -> float | None:
    """The contrast's value at which the profile likelihood has fallen by z²/2; a negative z gives the lower limit.

    Each step goes to the end of that contour of the local quadratic (Venzon and Moolgavkar, 1988).
    """
    path = [maximum.point]
    target = maximum.point.loglik - z * z / 2
    for _ in range(2 * _EXTRA_ITERATIONS):
        point = path[-1]
        inverse, _ = space.invert(point.information)
        inverse = _secant_inverse(inverse, path) if penalised else inverse
        if (variance := contrast @ inverse @ contrast) <= 0:
            return None
        room = max(0.0, 2 * (point.loglik - target) + float(point.score @ inverse @ point.score))
        step = inverse @ (point.score + math.copysign(math.sqrt(room / variance), z) * contrast)
        reach = space.reach(step)
        if reach < 1e-7 and abs(point.loglik - target) < 1e-5:
            return float(contrast @ (point.beta + step))
        beta = point.beta + space.shortened(step, point.beta)
        if not space.contains(beta) or (following := evaluate(beta)) is None:
            return None
        path.append(following)
    return None


def profile_limit_by_halving(
    evaluate: Evaluate, maximum: Maximum, space: Space, contrast: Array, z: float, *, penalised: bool
) -> float | None:
    """The same limit, slowly and surely: walk out until the profile is too low, and then halve the last stride."""
    inside, held = maximum.point, space.holding(contrast)
    target = inside.loglik - z * z / 2
    # A step along this moves the contrast by 1, and the other coefficients as they would follow at the maximum.
    direction = maximum.inverse @ contrast / (contrast @ maximum.inverse @ contrast)
    stride, has_crossed = math.copysign(0.5, z), False
    for _ in range(2 * _EXTRA_ITERATIONS):
        start = evaluate(inside.beta + stride * direction)
        found = start and maximise(evaluate, start, held, 1e-12, _EXTRA_ITERATIONS, penalised=penalised)
        if not found:
            return None
        if found.point.loglik > target:
            inside = found.point
        else:
            has_crossed = True
        if has_crossed and abs(stride := stride / 2) < 1e-7:
            return float(contrast @ inside.beta + stride)
    return None


def _climb(evaluate: Evaluate, point: Point, step: Array, space: Space) -> Point | None:
    """Take the step, shortened until the likelihood does not fall by more than rounding."""
    for _ in range(_MAX_HALVINGS):
        beta = point.beta + step
        higher = evaluate(beta) if space.contains(beta) else None
        if higher and higher.loglik >= point.loglik - 1e-11 * (abs(point.loglik) + 100):
            # Far down the other side of a peak there is no information either, but there is still a slope.
            _, flat = space.invert(higher.information)
            if np.all(np.abs(higher.score @ flat) < _LEVEL):
                return higher
        step = space.shortened(step, point.beta, 0.5)
    return None


def _secant_inverse(inverse: Array, path: list[Point]) -> Array:
    """The information lacks the curvature of Firth's penalty. BFGS updates put in what the last steps showed of it."""
    for earlier, later in pairwise(path[-len(inverse) - 2 :]):
        moved, turned = later.beta - earlier.beta, earlier.score - later.score
        if (bend := moved @ turned) > 0:
            projection = np.eye(len(moved)) - np.outer(moved, turned) / bend
            inverse = projection @ inverse @ projection.T + np.outer(moved, moved) / bend
    return inverse
