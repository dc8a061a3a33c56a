"""Finds the form and the field label that a reader would connect with a place on a CRF page."""

import ctypes
import math
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import pypdfium2 as pdfium

_SYMBOL_FONTS = re.compile(rb"dings|dingbats|symbol")
# Not spaces, control codes, the underscores of a blank to fill, or tick boxes.
_WORD = re.compile(r"[^\s_\x00-\x1f¤¨■-◿☐-☒\ud800-\uf8ff\ufffe\uffff]+")
_ANSWERS = re.compile(r"(?:[\W\d]|\b(?:yes|no|na|m{1,3}|d{1,2}|y{1,4}|hh|[a-z])\b)*", re.IGNORECASE)
_NAMED_FORM = re.compile(r"form(?: name)? ?: ?(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Rectangle:
    """An area of a page, in points from the top left of the page as it is shown."""

    left: float
    top: float
    right: float
    bottom: float

    def around(self, other: "Rectangle") -> "Rectangle":
        corner = min(self.left, other.left), min(self.top, other.top)
        return Rectangle(*corner, max(self.right, other.right), max(self.bottom, other.bottom))

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


@dataclass(frozen=True)
class _Text:
    words: str
    box: Rectangle
    size: float
    bold: bool

    def followed_by(self, other: "_Text") -> "_Text":
        return _Text(f"{self.words} {other.words}", self.box.around(other.box), self.size, self.bold)


def upright(rotation: int, corners: Sequence[float]) -> Rectangle:
    """The rectangle round some points in PDF coordinates, after the page's rotation."""
    xs, ys = list(corners[0::2]), [-y for y in corners[1::2]]
    for _ in range(rotation // 90 % 4):
        xs, ys = [-y for y in ys], xs
    return Rectangle(min(xs), min(ys), max(xs), max(ys))


class PageLayout:
    """The text of one CRF page, by position, for finding an annotation's form and label."""

    def __init__(self, page: pdfium.PdfPage, bookmarks: Sequence[str]) -> None:
        self._bookmarks = bookmarks
        self._lines = _lines(page)
        self._headings = self._find_headings()
        self._labels = _paragraphs([line for line in self._lines if line not in self._headings])

    def form(self, place: Rectangle) -> str | None:
        """The nearest heading above; failing that, the page's bookmark or its first line."""
        if above := [line for line in self._headings if line.box.top < place.bottom]:
            named = _NAMED_FORM.fullmatch(above[-1].words)
            return named[1] if named else above[-1].words
        return next(iter([*self._bookmarks, *(line.words for line in self._headings or self._lines)]), None)

    def label(self, place: Rectangle) -> str | None:
        nearest = min(self._labels, key=lambda label: _distance(label.box, place), default=None)
        return nearest.words.rstrip(" :") if nearest else None

    def _find_headings(self) -> list[_Text]:
        if named := [line for line in self._lines if _NAMED_FORM.fullmatch(line.words)]:
            return named
        usual = median(line.size for line in self._lines for _ in line.words) if self._lines else 0
        titles = tuple(title.casefold() for title in self._bookmarks)

        def is_heading(line: _Text) -> bool:
            if line.words.endswith(("?", ":")) or line.size < usual - 0.5:
                return False
            if line.bold and (line.words.casefold().startswith(titles) or line.size > 1.35 * usual):
                return True
            capitals = sum(map(str.isupper, line.words)) > sum(map(str.islower, line.words))
            stands_out = line.size > 1.15 * usual or (line.bold and capitals)
            return stands_out and not any(other is not line and _same_row(line, other) for other in self._lines)

        return list(filter(is_heading, self._lines))


def _distance(label: Rectangle, place: Rectangle) -> float:
    """A label is read along its row, from the left: a long way there is nearer than another row."""
    rows_apart = max(label.top - place.middle, place.middle - label.bottom, 0)
    return rows_apart + 0.04 * max(place.left - label.right, 0) + 0.5 * max(label.left - place.right, 0)


def _words(page: pdfium.PdfPage) -> Iterator[_Text]:
    """Each word where it is drawn. PDFium puts a space at every gap, so a word's two ends give its box."""
    text, rotation = page.get_textpage(), page.get_rotation()
    buffer, matrix = ctypes.create_string_buffer(256), pdfium.raw.FS_MATRIX()

    def font(index: int) -> bytes:
        pdfium.raw.FPDFText_GetFontInfo(text, index, buffer, len(buffer), None)
        return buffer.value.lower()

    codes = (pdfium.raw.FPDFText_GetUnicode(text, index) for index in range(text.count_chars()))
    characters = "".join(chr(code) if code <= sys.maxunicode else " " for code in codes)
    for word in _WORD.finditer(characters):
        first, last = word.start(), word.end() - 1
        # A tick box is often a letter in a symbol font.
        while first <= last and _SYMBOL_FONTS.search(font(first)):
            first += 1
        while first <= last and _SYMBOL_FONTS.search(font(last)):
            last -= 1
        if first <= last:
            pdfium.raw.FPDFText_GetMatrix(text, first, matrix)
            size = pdfium.raw.FPDFText_GetFontSize(text, first) * math.hypot(matrix.c, matrix.d)
            box = upright(rotation, (*text.get_charbox(first, loose=True), *text.get_charbox(last, loose=True)))
            yield _Text(characters[first : last + 1], box, size, b"bold" in font(first))


def _same_row(one: _Text, other: _Text) -> bool:
    return abs(one.box.middle - other.box.middle) < 0.35 * max(one.size, other.size)


def _lines(page: pdfium.PdfPage) -> list[_Text]:
    """Runs of text from the top down, cut at each wide gap, without tick boxes and date masks."""
    lines: list[_Text] = []
    for word in _words(page):
        if lines and _same_row(lines[-1], word) and abs(word.box.left - lines[-1].box.right) < 1.2 * word.size:
            lines[-1] = lines[-1].followed_by(word)
        else:
            lines.append(word)
    return sorted((line for line in lines if not _ANSWERS.fullmatch(line.words)), key=lambda line: line.box.top)


def _paragraphs(lines: list[_Text]) -> list[_Text]:
    """Lines joined where a label wraps."""
    paragraphs: list[_Text] = []
    for line in lines:
        for position, earlier in enumerate(paragraphs):
            beneath = -0.5 * line.size < line.box.top - earlier.box.bottom < 0.4 * line.size
            overlaps = line.box.left < earlier.box.right and earlier.box.left < line.box.right
            if (
                beneath
                and overlaps
                and earlier.bold == line.bold
                and abs(earlier.size - line.size) < 1
                and not earlier.words.endswith(("?", ":", "."))
            ):
                paragraphs[position] = earlier.followed_by(line)
                break
        else:
            paragraphs.append(line)
    return paragraphs
