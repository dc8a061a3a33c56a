"""Fisher's exact test for a table of any shape, after the network algorithm of Mehta and Patel.

Tables are built a row at a time. Partial tables that leave the same column totals share a node. One that cannot become
likelier than the observed table adds its whole probability to the p-value at once, and is not continued.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trialsql.analyses.core.comparisons.association import observed_part, untestable
from trialsql.analyses.core.comparisons.outcome import Outcome
from trialsql.errors import SpecError
from trialsql.models.matrices import Array

Counts = NDArray[np.int64]

# Limits on work and on memory. They are counts and not times, so that every machine refuses the same tables.
MAX_ROWS_TRIED = 60_000_000
MAX_HELD = 6_000_000
# What a node costs, however few rows it tries.
_NODE_COST = 1000
# Tables that are exactly as likely as the observed one must not be lost to rounding.
_ALLOWANCE = 1e-7


@dataclass(frozen=True)
class _Paths:
    """Partial tables: the node of each, its log probability, and the summed probability of all that are like it."""

    nodes: Counts
    log_probabilities: Array
    masses: Array


def fisher_exact(counts: Array) -> Outcome:
    """The probability of all tables with these margins that are no likelier than this one."""
    if reason := untestable(counts):
        return Outcome(reason=reason)
    return Outcome(p_value=min(1.0, _Network(observed_part(counts).astype(np.int64)).p_value()))


class _Network:
    def __init__(self, counts: Counts) -> None:
        self._shape, self._subjects = counts.shape, int(counts.sum())
        # A node has a total for each column, so few columns are best; the largest row is never enumerated.
        counts = min(counts, counts.T, key=lambda table: (table.shape[1], -table.sum(axis=1).max()))
        self._rows, self._columns = np.sort(counts.sum(axis=1)), np.sort(counts.sum(axis=0))
        self._log_factorials = logs = np.array([math.lgamma(k + 1) for k in range(self._subjects + 1)])
        margins = logs[self._rows].sum() + logs[self._columns].sum() - logs[self._subjects]
        self._threshold = margins - logs[counts].sum() + _ALLOWANCE
        self._tried = 0
        if math.prod(int(total) + 1 for total in self._columns) > 2**62:
            raise self._too_large()

    def p_value(self) -> float:
        paths, p_value = _Paths(self._node(self._columns[None, :]), np.zeros(1), np.ones(1)), 0.0
        for row in range(len(self._rows) - 1):
            continued, held = [], 0
            nodes, starts = np.unique(paths.nodes, return_index=True)
            for node, start, end in zip(nodes, starts, [*starts[1:], len(paths.nodes)], strict=True):
                here = slice(start, end)
                settled, open_paths = self._extend(row, node, paths.log_probabilities[here], paths.masses[here], held)
                p_value += settled
                if open_paths:
                    continued.append(open_paths)
                    held += len(open_paths.nodes)
            if not continued:
                break
            paths = _merged(continued)
        return p_value

    def _extend(self, row: int, node: Counts, past: Array, masses: Array, held: int) -> tuple[float, _Paths | None]:
        """Add a row to a node's paths, which are in rising order: the probability settled, and the paths still open."""
        logs, size, later = self._log_factorials, self._rows[row], self._rows[row + 1 :]
        totals = np.array(np.unravel_index(node, self._columns + 1))
        cells = self._possible_rows(size, totals)
        left = totals - cells
        ways = logs[totals].sum() - (logs[cells] + logs[left]).sum(axis=1)
        step = ways - logs[totals.sum()] + logs[size] + logs[later.sum()]
        settled = np.searchsorted(past, self._threshold - step - self._likeliest(later, left), side="right")
        probability = float(np.exp(step) @ np.concatenate([[0], np.cumsum(masses)])[settled])
        unsettled = len(past) - settled
        if len(later) == 1 or not unsettled.any():
            return probability, None
        if held + unsettled.sum() > MAX_HELD:
            raise self._too_large()
        edge, place = _expanded(settled, unsettled)
        return probability, _Paths(self._node(left[edge]), past[place] + step[edge], masses[place] * np.exp(step[edge]))

    def _possible_rows(self, size: int, totals: Counts) -> Counts:
        """Every row of this size that fits under the column totals."""
        columns: list[Counts] = []
        left = np.array([size])
        for column, total in enumerate(totals[:-1]):
            least = np.maximum(left - totals[column + 1 :].sum(), 0)
            choices = np.minimum(left, total) - least + 1
            if choices.sum() * len(totals) > 3 * MAX_HELD:
                raise self._too_large()
            parent, cell = _expanded(least, choices)
            columns, left = [*(earlier[parent] for earlier in columns), cell], left[parent] - cell
        self._tried += len(left) + _NODE_COST
        if self._tried > MAX_ROWS_TRIED:
            raise self._too_large()
        return np.array([*columns, left]).T

    def _likeliest(self, rows: Counts, columns: Counts) -> Array:
        """For each set of column totals, a bound on the log probability of any table with these row totals.

        A table's probability is a product of Poisson terms, divided by one that depends on the margins alone.
        No term is greater than at its mode.
        """
        if len(rows) == 1:
            return np.zeros(len(columns))
        logs, subjects = self._log_factorials, rows.sum()
        totals = np.arange(columns.max() + 1)
        means = np.maximum(np.outer(totals, rows) / subjects, 1e-300)
        modes = means.astype(np.int64)
        of_total = (modes * np.log(means) - logs[modes]).sum(axis=1) + logs[totals]
        of_total -= totals * np.log(np.maximum(totals, 1))
        of_rows = logs[rows].sum() - logs[subjects] - rows @ np.log(rows / subjects)
        bound: Array = np.minimum(of_total[columns].sum(axis=1) + of_rows, 0)
        return bound

    def _node(self, totals: Counts) -> Counts:
        """One number for each set of column totals, whose order does not matter."""
        return np.asarray(np.ravel_multi_index(tuple(np.sort(totals, axis=1).T), tuple(self._columns + 1)))

    def _too_large(self) -> SpecError:
        arms, categories = self._shape
        table = f"{arms} arms by {categories} categories with {self._subjects:,} subjects"
        remedy = "Pool categories with a format, or ask for test: chi_square."
        return SpecError(f"A table of {table} is too large for Fisher's exact test", remedy)


def _expanded(firsts: Counts, lengths: Counts) -> tuple[Counts, Counts]:
    """Runs of consecutive numbers, end to end: the run that each number is in, and the number."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) + (firsts - np.cumsum(lengths) + lengths)[run]


def _merged(parts: list[_Paths]) -> _Paths:
    """In order of node and of probability, with equally likely paths to a node as one."""
    nodes = np.concatenate([part.nodes for part in parts])
    logs = np.concatenate([part.log_probabilities for part in parts])
    order = np.lexsort((logs, nodes))
    nodes, logs, masses = nodes[order], logs[order], np.concatenate([part.masses for part in parts])[order]
    starts = np.flatnonzero(np.concatenate([[True], (np.diff(nodes) != 0) | (np.diff(logs) > 1e-11)]))
    return _Paths(nodes[starts], logs[starts], np.add.reduceat(masses, starts))
