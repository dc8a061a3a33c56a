"""Lines up a column of cells such as `12 (14.0)`, `0` and `-6.3 (-12.0, 4.1)` on each of their numbers.

The text is left as it is, so that it can be searched and copied: the cell is indented, and its spaces are widened.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from trialsql.report.characters import PADDING
from trialsql.report.layout.fonts import Font

# A number with what clings to it, or a short stand-in such as NE.
_PART = r"(?>[^\w\s]*(?:\d\S*|[A-Za-z]{0,3}[^\w\s]*))"
_NUMERIC = re.compile(rf"(?=\S){_PART}(?: (?=\S){_PART}){{0,5}}")
_UP_TO_THE_POINT = re.compile(r"[^\d.]*\d+(?:,\d{3})*|[^\d.]*(?=\.\d)|\W*\w*")
_MAX_LENGTH = 60


class Spacing(NamedTuple):
    """Room before the text, added to each of its spaces, and after it."""

    before: float
    gaps: tuple[float, ...]
    after: float


class NumberSpacings(NamedTuple):
    """The spacing that lines up one column's numbers.

    `spacings` is keyed by text and boldness, and lacks the cells that are words.
    """

    width: float
    spacings: dict[tuple[str, bool], Spacing]


def line_up(cells: Iterable[tuple[str, bool]], regular: Font, bold: Font) -> NumberSpacings:
    halves = {
        (text, is_bold): [_halves(part, bold if is_bold else regular) for part in text.split(" ")]
        for text, is_bold in cells
        if len(text) <= _MAX_LENGTH and _NUMERIC.fullmatch(text.replace(PADDING, "~"))
    }
    # Each point stands as near to the one before it as the widest cell allows.
    points: list[float] = []
    space = regular.width(" ")
    for position in range(max(map(len, halves.values()), default=0)):
        having = [parts for parts in halves.values() if len(parts) > position]
        if position:
            points.append(points[-1] + space + max(parts[position - 1][1] + parts[position][0] for parts in having))
        else:
            points.append(max(parts[0][0] for parts in having))
    width = max((points[len(parts) - 1] + parts[-1][1] for parts in halves.values()), default=0.0)

    def spacing(parts: list[tuple[float, float]]) -> Spacing:
        gaps = tuple(
            round(max(0.0, points[k] - points[k - 1] - parts[k - 1][1] - parts[k][0] - space), 2)
            for k in range(1, len(parts))
        )
        return Spacing(
            points[0] - parts[0][0], gaps if any(gaps) else (), width - points[len(parts) - 1] - parts[-1][1]
        )

    return NumberSpacings(width, {cell: spacing(parts) for cell, parts in halves.items()})


def _halves(part: str, font: Font) -> tuple[float, float]:
    """The widths left and right of the first number's decimal point, written or not."""
    point = match.end() if (match := _UP_TO_THE_POINT.match(part)) else len(part)
    return font.width(part[:point]), font.width(part[point:])
