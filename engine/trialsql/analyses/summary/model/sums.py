"""The sums that the engine makes for the models, as arrays for each group."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import product

import numpy as np
import pyarrow as pa

from trialsql.analyses.summary.model.formula import VISIT, Formula, Group
from trialsql.compiler.steps import Row, Steps
from trialsql.models.logistic import CellScores
from trialsql.models.matrices import Array, positions, symmetric, vector
from trialsql.models.moments import Codes, Moments


class ModelSums:
    """One scan serves all groups. `cells` and `counts` have the rows of their templates, by group."""

    def __init__(self, formula: Formula, steps: Steps) -> None:
        self._formula = formula
        steps = steps.keep("model_records").add("model_cells", "cells")
        if formula.settings.method != "ancova":
            steps = steps.keep("model_cells").add("placed_records", "placed")
        if formula.is_logistic:
            steps = steps.add("covariate_patterns").keep("covariate_patterns")
        self.steps = steps
        self.counts, self.cells = self._by_group("counts"), self._by_group("listed_cells")

    def moments(self, group: Group, levels: Sequence[Sequence[str]], visits: Sequence[str]) -> Moments:
        """`levels` are each factor's in the order of the design's columns, and `visits` are in order of time."""
        cells, formula = self.cells[group], self._formula
        places = [{level: place for place, level in enumerate(own)} for own in levels]
        codes = np.array(
            [[own[cell[each.column]] for each, own in zip(formula.factors, places, strict=True)] for cell in cells]
        )
        if formula.visit:
            times = np.array([visits.index(level) for level in levels[VISIT]])[codes[:, VISIT]]
            return self._by_pattern(cells[0]["cell"], codes, times)
        return Moments(
            np.array([cell["subjects"] for cell in cells], float),
            np.ones((len(cells), 1), bool),
            codes[:, None],
            np.array([vector(cell, "mean", formula.numbers) for cell in cells])[:, None],
            np.array([symmetric(cell, "covariance", formula.numbers) for cell in cells])[:, None, :, None],
        )

    def _by_group(self, template: str) -> dict[Group, list[Row]]:
        groups = defaultdict(list)
        for row in self.steps.rows(template):
            groups[self._formula.group_of(row)].append(row)
        return groups

    @cached_property
    def _pairs(self) -> dict[str, np.ndarray]:
        table = self.steps.add("visit_patterns", "patterns").query("visit_pairs")
        return {name: table[name].to_numpy() for name in table.column_names}

    def _by_pattern(self, first_cell: int, codes: Codes, times: Codes) -> Moments:
        """A group's cells have consecutive numbers. `codes` and `times` have their levels and their visits."""
        is_own = (self._pairs["cell"] >= first_cell) & (self._pairs["cell"] < first_cell + len(codes))
        pairs = {name: column[is_own] for name, column in self._pairs.items()}
        found, pattern = np.unique(pairs["pattern"], return_inverse=True)
        cell, numbers = pairs["cell"] - first_cell, positions(self._formula.numbers)
        visit, other = times[cell], times[pairs["other_cell"] - first_cell]
        shape = (len(found), times.max() + 1)
        moments = Moments(
            np.zeros(len(found)),
            np.zeros(shape, bool),
            np.zeros((*shape, codes.shape[1]), np.intp),
            np.zeros((*shape, len(numbers))),
            np.zeros((*shape, len(numbers), shape[1], len(numbers))),
        )
        moments.subjects[pattern] = pairs["subjects"]
        moments.present[pattern, visit] = True
        moments.codes[pattern, visit] = codes[cell]
        for j in numbers:
            moments.means[pattern, visit, j - 1] = pairs[f"mean_{j}"]
            for k in numbers:
                moments.covariances[pattern, visit, j - 1, other, k - 1] = pairs[f"covariance_{j}_{k}"]
                moments.covariances[pattern, other, k - 1, visit, j - 1] = pairs[f"covariance_{j}_{k}"]
        return moments


class ScoreSums:
    """The scans of one group's logistic regression: one for each step of Newton's method."""

    def __init__(self, steps: Steps, cells: Sequence[Row], moments: Moments) -> None:
        self._cells = [cell["cell"] for cell in cells]
        centres = moments.overall_means[1:-1]
        self._steps, self._size = steps.given(centres=centres.tolist()).add("chances"), len(centres) + 1
        ends = ("least", "greatest")
        self.extremes: Array = np.array(
            [[[1, *vector(cell, end, len(centres))] for end in ends] for cell in cells], float
        )

    def at(self, coefficients: Array) -> CellScores:
        size = self._size
        columns = {f"beta_{j}": coefficients[:, j - 1] for j in positions(size)}
        self._steps.engine.put("cell_coefficients", pa.table({"cell": self._cells, **columns}))
        rows = self._steps.rows("scores")
        slopes = None
        if "slope_1_1_1" in rows[0]:
            names = [
                "slope_{}_{}_{}".format(*sorted(triple, reverse=True)) for triple in product(positions(size), repeat=3)
            ]
            slopes = np.reshape([[row[name] for name in names] for row in rows], (-1, size, size, size))
        return CellScores(
            sum(row["loglik"] for row in rows),
            np.array([vector(row, "score", size) for row in rows]),
            np.array([symmetric(row, "information", size) for row in rows]),
            slopes,
        )


@contextmanager
def unrecorded(steps: Steps) -> Iterator[None]:
    """The run's SQL file leaves out the steps of a search."""
    start = len(steps.engine.transcript)
    yield
    del steps.engine.transcript[start:]
