"""What the records can estimate: the independent columns of a design, and Type III hypotheses."""

import numpy as np

from trialsql.models.effects import Coding, ModelEffect
from trialsql.models.matrices import Array
from trialsql.models.moments import Moments

# A column depends on the earlier ones if they leave less than this share of its length about its mean.
_DEPENDENT = 1e-5
# Or this share of its whole length, which matters for a column that is constant.
_CONSTANT = 1e-12
_ZERO = 1e-8


class DesignMatrix:
    """The design of rows that stand for the records. As in SAS, a column that depends on earlier ones is set aside.

    `rows` has the axes row, visit and column, and `response` the first two. `groups` has each row's in `moments`.
    `triangle` has the cross-products of all columns and, last, the response. `kept` are the independent columns.
    """

    def __init__(self, coding: Coding, moments: Moments) -> None:
        self.coding, self.moments = coding, moments
        self.records = int(moments.records.sum())
        self.groups, values = moments.equivalent_rows()
        self.rows, self.response = coding.rows(moments.codes[self.groups], values), values[..., -1]
        present = moments.present[self.groups]
        stacked = np.column_stack([self.rows[present], self.response[present]])
        self.triangle: Array = np.asarray(np.linalg.qr(stacked, mode="r"))
        columns = self.triangle[:, :-1]
        self._lengths = np.linalg.norm(columns, axis=0)
        # The first row of the triangle is the part along the intercept.
        self.floors = _DEPENDENT * np.linalg.norm(columns[1:], axis=0) + _CONSTANT * self._lengths
        self.kept = independent_columns(columns, self.floors)
        self.rank = len(self.kept)
        orthonormal, factor = np.linalg.qr(columns[:, self.kept])
        # The kept columns times this are orthonormal.
        self.whitening: Array = np.linalg.inv(factor)
        self.projection: Array = orthonormal.T @ self.triangle[:, -1]
        self._aliases = self.whitening @ orthonormal.T @ columns
        self._aliases[np.abs(self._aliases) * self._lengths[self.kept, None] <= _ZERO * self._lengths] = 0
        self._aliases[:, self.kept] = np.eye(self.rank)

    def is_estimable(self, contrast: Array) -> bool:
        own = contrast[self.kept]
        sizes = np.where(self._lengths > 0, self._lengths, self._lengths[0])
        allowed = 1e-6 * np.abs(own) @ np.abs(self._aliases) + 1e-10 * np.abs(contrast / sizes).max() * sizes
        return bool(np.all(np.abs(contrast - own @ self._aliases) <= allowed))

    def coefficient(self, column: int) -> Array:
        """The estimable contrast that a kept column's coefficient stands for."""
        contrast: Array = self._aliases[self.kept.index(column)]
        return contrast

    def type_3(self, effect: ModelEffect) -> Array:
        """The rows of the effect's Type III hypothesis, each of which compares a level with the last.

        They are estimable, involve only this effect and those that contain it, and are orthogonal to every
        estimable contrast of the containing effects alone (Goodnight, 1980).
        """
        columns = self.coding.columns
        own = list(columns[effect])
        others = [j for other, span in columns.items() if other != effect and not other.contains(effect) for j in span]
        involved = _without(self._aliases, others)
        containing = _without(involved, own)
        hypothesis = _null_space(containing @ involved.T).T @ involved
        block = hypothesis[:, own]
        leading = independent_columns(block, np.full(len(own), _ZERO))
        return np.linalg.pinv(block[:, leading]) @ hypothesis


def independent_columns(matrix: Array, floors: Array) -> list[int]:
    """The columns of which the earlier ones leave a length above their floor."""
    kept: list[int] = []
    basis = np.zeros(matrix.shape)
    for place, column in enumerate(matrix.T):
        spanned = basis[:, : len(kept)]
        rest = column - spanned @ (column @ spanned)
        # A second pass removes what rounding left of the first.
        rest -= spanned @ (rest @ spanned)
        if (length := np.linalg.norm(rest)) > floors[place]:
            basis[:, len(kept)] = rest / length
            kept.append(place)
    return kept


def _without(contrasts: Array, columns: list[int]) -> Array:
    """The combinations of these rows that are 0 in those columns."""
    return _null_space(contrasts[:, columns].T).T @ contrasts


def _null_space(matrix: Array) -> Array:
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, directions = np.linalg.svd(matrix)
    null: Array = directions[int(np.sum(values > _ZERO)) :].T
    return null
