"""Lines up a column of cells such as `12 (14.0)`, `0` and `-6.3 (-12.0, 4.1)` on each of their numbers.

The text is left as it is, so that it can be searched and copied: the cell is indented, and its spaces are widened.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

from trialsql.report.characters import PADDING
from trialsql.report.layout.fonts import Font

# A number with what clings to it, or a short stand-in such as NE.
_PART = r"(?>[^\w\s]*(?:\d\S*|[A-Za-z]{0,3}[^\w\s]*))"
_NUMERIC = re.compile(rf"(?=\S){_PART}(?: (?=\S){_PART}){{0,5}}")
_UP_TO_THE_POINT = re.compile(r"[^\d.]*\d+(?:,\d{3})*|[^\d.]*(?=\.\d)|\W*\w*")
_FIRST_DECIMALS = re.compile(r"[^\d ]*\d*\.(\d+)")
_NOT_PUNCTUATION = re.compile(r"[^ ()\[\],;/]")
_WHOLE_NUMBER = (0, "")
_COUNTS = {(0, marks) for marks in (" ()", "/ ()", " () []", "/ () []", " () ")}
_MAX_LENGTH = 60

# A text and whether it is bold; and for each of its parts, the widths left and right of the point.
_Cell = tuple[str, bool]
_Halves = list[tuple[float, float]]


class Spacing(NamedTuple):
    """Room before the text, added to each of its spaces, and after it.

    Where a column has room to spare, `shift` moves the text right, so that the usual cell is under the header.
    """

    before: float
    gaps: tuple[float, ...]
    after: float
    shift: float


class NumberSpacings(NamedTuple):
    """The spacing that lines up one column's numbers.

    `spacings` is keyed by text and boldness, and lacks the cells that are words.
    """

    width: float
    spacings: dict[_Cell, Spacing]


def line_up(cells: Iterable[_Cell], regular: Font, bold: Font) -> NumberSpacings:
    """First numbers line up throughout. Bare limits are centred apart.

    Later numbers line up too, but in a column of several forms only those of counts, since the rest have no neighbours
    to line up with.
    """
    halves = {
        (text, is_bold): [_halves(part, bold if is_bold else regular) for part in text.split(" ")]
        for text, is_bold in cells
        if len(text) <= _MAX_LENGTH and _NUMERIC.fullmatch(text.replace(PADDING, "~"))
    }
    limits = {cell: parts for cell, parts in halves.items() if cell[0].startswith(("(", "["))}
    others = {cell: parts for cell, parts in halves.items() if cell not in limits}
    forms = {_form(text) for text, _ in halves if any(map(str.isdigit, text))} - {_WHOLE_NUMBER}
    blocks = [_block(block, regular.width(" "), is_mixed=len(forms) > 1) for block in (others, limits) if block]
    width = max((block.width for block in blocks), default=0.0)
    spacings = {}
    for block in blocks:
        margin = (width - block.width) / 2
        for cell, spacing in block.spacings.items():
            spacings[cell] = spacing._replace(before=spacing.before + margin, after=spacing.after + margin)
    return NumberSpacings(width, spacings)


def _block(halves: Mapping[_Cell, _Halves], space: float, *, is_mixed: bool) -> NumberSpacings:
    forms: dict[tuple[int, str], list[_Cell]] = defaultdict(list)
    for cell in halves:
        forms[_form(cell[0])].append(cell)
    first = max(parts[0][0] for parts in halves.values())
    placed: dict[_Cell, tuple[tuple[float, ...], float]] = {}
    centres: list[float] = []
    for form, cells in forms.items():
        alike = [halves[cell] for cell in cells]
        # Each point stands as near to the one before it as the widest cell allows.
        steps = [max(parts[k - 1][1] + parts[k][0] for parts in alike) for k in range(1, len(alike[0]))]
        is_spread = not is_mixed or form in _COUNTS
        for cell, parts in zip(cells, alike, strict=True):
            gaps = tuple(round(max(0.0, step - parts[k][1] - parts[k + 1][0]), 2) for k, step in enumerate(steps))
            gaps = gaps if is_spread and any(gaps) else ()
            placed[cell] = (gaps, first - parts[0][0] + sum(map(sum, parts)) + space * len(steps) + sum(gaps))
        # A whole number, such as 0 among counts, has no say in where the column stands.
        if form != _WHOLE_NUMBER:
            start, end = first - max(parts[0][0] for parts in alike), max(placed[cell][1] for cell in cells)
            centres += [(start + end) / 2] * len(cells)
    width = max(end for _, end in placed.values())
    shift = width / 2 - fmean(centres) if len(set(centres)) > 1 else 0.0
    return NumberSpacings(
        width,
        {cell: Spacing(first - halves[cell][0][0], gaps, width - end, shift) for cell, (gaps, end) in placed.items()},
    )


def _form(text: str) -> tuple[int, str]:
    """The first number's decimals, and the punctuation: alike for `5 (5.8)` and `86 (100)`, but not `5.0 (5.8)`."""
    decimals = _FIRST_DECIMALS.match(text)
    return len(decimals[1]) if decimals else 0, _NOT_PUNCTUATION.sub("", text)


def _halves(part: str, font: Font) -> tuple[float, float]:
    """The widths left and right of the first number's decimal point, written or not."""
    point = match.end() if (match := _UP_TO_THE_POINT.match(part)) else len(part)
    return font.width(part[:point]), font.width(part[point:])
