"""The order of a factor's levels in a model."""

import math
import re
from collections.abc import Sequence

from trialsql.analyses.summary.model.formula import ClassColumn
from trialsql.compiler.steps import Row

_NUMBER = re.compile(r"((?:(?<!\w)-)?\d+(?:\.\d+)?)")


def ordered_levels(factor: ClassColumn, cells: Sequence[Row], *, by_numbers: bool = False) -> list[str]:
    """By their sort numbers, and then alphabetically or, `by_numbers`, with Week 2 before Week 12."""
    sorts = sort_numbers(factor, cells)

    def key(level: str) -> tuple[object, ...]:
        parts = _NUMBER.split(level.strip().upper()) if by_numbers else [level.upper()]
        return sorts[level], [float(part) if place % 2 else part for place, part in enumerate(parts)], level

    return sorted(sorts, key=key)


def sort_numbers(factor: ClassColumn, cells: Sequence[Row]) -> dict[str, float]:
    """A level without one has infinity."""
    sorts: dict[str, float] = {}
    for cell in cells:
        level, sort = cell[factor.column], cell.get(factor.sort_column or "")
        sorts[level] = min(sorts.get(level, math.inf), math.inf if sort is None else sort)
    return sorts


def have_known_order(visit: ClassColumn, cells: Sequence[Row]) -> bool:
    """Whether each has a sort number, or they differ only in a number. `Day 7` and `Week 2` do not."""
    sorts = sort_numbers(visit, cells)
    return math.inf not in sorts.values() or len({_NUMBER.sub("", level.strip().upper()) for level in sorts}) == 1
