"""How wide text is, without the font at hand, so that every machine plans the same pages.

widths.json holds the advances of ASCII 32 to 126 in thousandths of an em: `serif` is Times New Roman, `sans` is
Arial, and `other` is DejaVu Sans, which is wider than any usual text font. All else is guessed on the wide side.
"""

import json
import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Literal

from trialsql.report.characters import LOWER, RAISE

Family = Literal["serif", "sans", "mono", "other"]

_FAMILIES: tuple[tuple[Family, str], ...] = (
    ("serif", r"times( new)?( roman)?|liberation serif|tinos"),
    ("sans", r"arial|helvetica|liberation sans|arimo"),
    ("mono", r"courier.*|.*\bmono(space)?\b.*|consolas|lucida console|menlo|cousine"),
)
_MONO_ADVANCE = 0.602
_MAX_WIDTHS_KEPT = 50_000
_LAST_CYRILLIC = "\u04ff"
# Programs round advances in their own ways, so a line is only filled this far.
LINE_FILL = 0.99
# A word with its trailing spaces. A space inside brackets or before punctuation is no place to break.
_WORD = re.compile(r" *+(?:[(\[{] ++|[^ ]| ++(?=[)\]},.;:!?/]))++ *| +")


def family_of(name: str) -> Family:
    return next((family for family, names in _FAMILIES if re.fullmatch(names, name.strip().lower())), "other")


class _Advances(dict[str, float]):
    def __init__(self, family: Family, bold: bool) -> None:
        self._mono = family == "mono"
        if self._mono:
            ascii_advances = [_MONO_ADVANCE] * 95
        else:
            table = json.loads(files(__package__).joinpath("widths.json").read_text(encoding="ascii"))
            ascii_advances = [advance / 1000 for advance in table[f"{family} bold" if bold else family]]
        super().__init__({chr(code): advance for code, advance in enumerate(ascii_advances, 32)})
        self["\xa0"] = self[" "]
        self[RAISE] = self[LOWER] = 0.0

    def __missing__(self, character: str) -> float:
        self[character] = advance = self._guess(character)
        return advance

    def _guess(self, character: str) -> float:
        if unicodedata.combining(character):
            return 0.0
        if unicodedata.east_asian_width(character) in "WF":
            return 1.1 if character.isalpha() else 1.3
        if self._mono and character <= _LAST_CYRILLIC:
            return _MONO_ADVANCE
        base = unicodedata.normalize("NFD", character)[0]
        if base.isascii() and base.isalpha():
            return self[base] + 0.06
        return self["o"] * 1.4 if character.islower() else 1.05


_advances = cache(_Advances)


class Font:
    """A font at one size, for measuring and wrapping text."""

    def __init__(self, name: str, size: float, bold: bool = False) -> None:
        self.size = size
        self._advance = _advances(family_of(name), bold).__getitem__
        # A label is measured for its column's width and again to wrap it, and its words recur in other labels.
        self.width = lru_cache(_MAX_WIDTHS_KEPT)(self._width)

    def _width(self, line: str) -> float:
        return sum(map(self._advance, line)) * self.size

    def room_for(self, text: str) -> float:
        """The least width at which the text does not wrap."""
        widest = max(map(self.width, text.split("\n"))) if "\n" in text else self.width(text)
        return widest / LINE_FILL + 0.1

    def room_for_words(self, text: str) -> float:
        """The least width at which no word is cut."""
        return self.room_for(text.replace(" ", "\n"))

    def wrap(self, text: str, width: float) -> list[str]:
        """Lines broken at spaces only. A word processor has more places to break, so it needs no more lines."""
        width *= LINE_FILL
        if "\n" not in text and self.width(text) <= width:
            return [text]
        return [line.rstrip(" ") for paragraph in text.split("\n") for line in self._wrap_paragraph(paragraph, width)]

    def _wrap_paragraph(self, paragraph: str, width: float) -> list[str]:
        lines, used = [""], 0.0
        for word in _WORD.findall(paragraph):
            whole = self.width(word)
            if used + whole > width:
                ink = self.width(word.rstrip(" "))
                if used and used + ink > width:
                    lines.append("")
                    used = 0.0
                if ink > width:
                    lines[-1:] = self._cut(word, width)
                    used = self.width(lines[-1])
                    continue
            lines[-1] += word
            used += whole
        return lines

    def _cut(self, word: str, width: float) -> list[str]:
        pieces, used = [""], 0.0
        for character in word:
            advance = self._advance(character) * self.size
            if used and used + advance > width and character != " ":
                pieces.append("")
                used = 0.0
            pieces[-1] += character
            used += advance
        return pieces
