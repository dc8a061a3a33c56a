"""Finds the part of a transport file that a failed copy has filled with one byte. The format has no checksum."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trialsql.formats.datasets.xpt_header import CARD, XptVariable

# Blanks, erased flash memory, and the end-of-file mark of MS-DOS. As numbers these are near 1e-40, -7e75 and 1e-47.
_NEVER_NUMBERS = b" \xff\x1a"
_SECTOR_BYTES = 512


class DamageFinder:
    """Finds records that are only the filler that a failed copy leaves."""

    def __init__(self, variables: Sequence[XptVariable], first_record: bytes) -> None:
        texts = [variable for variable in variables if variable.is_text]
        self._is_text = np.zeros(sum(variable.length for variable in variables), bool)
        for variable in texts:
            self._is_text[variable.position : variable.position + variable.length] = True
        has_numbers = len(texts) < len(variables)
        self._fillers = [0] if texts else []
        self._fillers += _NEVER_NUMBERS if has_numbers else b"\xff"
        # One or two numbers may well be zero for many records on end.
        self._several_numbers = not texts and len(variables) > 2
        # Some programs pad text with zero bytes, where SAS uses blanks.
        first_values = [first_record[v.position : v.position + v.length] for v in texts]
        self._pads_with_blanks = any(value.endswith(b" ") for value in first_values) and not any(
            b"\0" in value for value in first_values
        )

    def first_damaged(self, rows: NDArray[np.uint8]) -> int | None:
        """The position among `rows` of the first that is not data."""
        found = [*_filled(rows, self._fillers)[:1]]
        if self._pads_with_blanks:
            found += self._zeroed_text(rows)
        if self._several_numbers:
            zeros = _filled(rows, [0])
            span = max(1, _SECTOR_BYTES // rows.shape[1])
            found += [*zeros[:-span][zeros[span:] - zeros[:-span] == span][:1]]
        return int(min(found)) if found else None

    def _zeroed_text(self, rows: NDArray[np.uint8]) -> list[int]:
        """The first row with a card's length of zero bytes that runs through text. This finds part of a wide row."""
        content, width = rows.reshape(-1), rows.shape[1]
        cards = content[: len(content) // CARD * CARD].reshape(-1, CARD)
        places = _filled(cards, [0])[:, None] * CARD + np.arange(CARD)
        return [int(place) // width for place in places[self._is_text[places % width]][:1]]


def _filled(rows: NDArray[np.uint8], fillers: Sequence[int]) -> NDArray[np.intp]:
    """The positions of the rows that repeat one of these bytes throughout."""
    # Three bytes rule out nearly every row, far faster than all would.
    firsts = rows[:, 0]
    suspects = np.flatnonzero((firsts == rows[:, -1]) & (firsts == rows[:, rows.shape[1] // 2]))
    suspects = suspects[np.isin(firsts[suspects], fillers)]
    filled: NDArray[np.intp] = suspects[(rows[suspects] == rows[suspects, :1]).all(axis=1)]
    return filled
