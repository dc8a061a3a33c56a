"""Chooses the rows at which a table breaks."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

# A block that a page could hold moves there whole, unless that leaves this page emptier than this.
_MIN_FILL = 0.5


class TablePart(NamedTuple):
    """The rows from `start` up to `stop`, under the `parents` whose blocks they continue."""

    parents: list[int]
    start: int
    stop: int


@dataclass
class Outline:
    """What the breaks depend on, for each row of a table.

    `repeated` gives the height of a parent's "(continued)" row, and `restated` how much taller a row is at the top
    of a page, with its keys. `headings` stay with the next row, and `new_pages` start a page.
    `repeats` counts a row's keys that are those of the row before; if it is given, such runs of rows are blocks too.
    """

    indents: Sequence[int]
    heights: Sequence[float]
    repeated: Callable[[int], float]
    restated: Callable[[int], float]
    headings: Sequence[bool]
    new_pages: Sequence[int]
    repeats: Sequence[int]


class PageBreaker:
    """Chooses where a table's rows break across pages. `room` and `max_rows` are a whole page's."""

    def __init__(self, outline: Outline, room: float, max_rows: int | None) -> None:
        self._outline, self._room = outline, room
        indents = outline.indents
        self._count = len(indents)
        self._max_rows = max_rows or 2 * self._count
        self._tops = list(accumulate(outline.heights, initial=0.0))
        self._stops = [*outline.new_pages, self._count]
        self._parent: list[int | None] = []
        self._block_end = [self._count] * self._count
        open_rows: list[int] = []
        for row, indent in enumerate(indents):
            while open_rows and indents[open_rows[-1]] >= indent:
                self._block_end[open_rows.pop()] = row
            self._parent.append(open_rows[-1] if open_rows else None)
            open_rows.append(row)

    def parts(self, first_room: float) -> list[TablePart] | None:
        """The table's part for each page. None if some page has no room for even one row under its parents."""
        parts: list[TablePart] = []
        start, room = 0, first_room
        while start < self._count:
            stop = self._break(start, room)
            if stop <= start:
                return None
            parts.append(TablePart(self._parents(start), start, stop))
            start, room = stop, self._room
        return parts

    def deepest(self) -> int:
        """The most rows that must share a page: a row, the headings just before it, and their parents."""
        firsts = map(self._unstranded, range(self._count))
        return 1 + max(len(self._parents(first)) + row - first for row, first in enumerate(firsts))

    def _break(self, start: int, room: float) -> int:
        limit = self._limit(start, room)
        if limit >= self._next_stop(start) or limit <= start:
            return limit
        for first, end in self._blocks(limit, start):
            before = self._unstranded(first)
            filled = (before - start) >= (limit - start) * _MIN_FILL
            if filled and self._limit(before, self._room) >= end:
                return before
        return self._unstranded(limit)

    def _blocks(self, row: int, start: int) -> list[tuple[int, int]]:
        """The blocks that a break before `row` would part, outermost first, each as its first row and its end."""
        blocks = [(parent, self._block_end[parent]) for parent in self._parents(row)]
        repeats = self._outline.repeats
        for key in range(repeats[row] if repeats else 0):
            first = next((above for above in range(row, start, -1) if repeats[above] <= key), None)
            if first is not None:
                end = next((below for below in range(row, self._count) if repeats[below] <= key), self._count)
                blocks.append((first, end))
        return sorted(blocks)

    def _next_stop(self, start: int) -> int:
        return self._stops[bisect_right(self._stops, start)]

    def _limit(self, start: int, room: float) -> int:
        """The first row that does not fit on a page that begins at `start`."""
        parents = self._parents(start)
        bottom = self._tops[start] + room - sum(map(self._outline.repeated, parents)) - self._outline.restated(start)
        return min(bisect_right(self._tops, bottom) - 1, start + self._max_rows - len(parents), self._next_stop(start))

    def _unstranded(self, row: int) -> int:
        """The nearest break at or before `row` that leaves no parent or heading at the foot of a page."""
        while row > 0 and (self._parent[row] == row - 1 or self._outline.headings[row - 1]):
            row -= 1
        return row

    def _parents(self, row: int) -> list[int]:
        found: list[int] = []
        while (parent := self._parent[row]) is not None:
            found.insert(0, row := parent)
        return found
