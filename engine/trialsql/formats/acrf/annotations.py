"""Reads the annotations of an annotated CRF, and what the page says around them."""

import re
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from html import unescape
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

from trialsql.errors import DataError
from trialsql.formats.acrf.layout import PageLayout, Rectangle, upright

# A pop-up repeats its parent's text, and the other two are not notes at all.
_NOT_NOTES = (pdfium.raw.FPDF_ANNOT_POPUP, pdfium.raw.FPDF_ANNOT_LINK, pdfium.raw.FPDF_ANNOT_WIDGET)
# PDFium is not thread-safe.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Annotation:
    """A note on a CRF, with the form and the field that it stands beside."""

    page: int
    text: str
    form: str | None
    label: str | None


@dataclass(frozen=True)
class AnnotatedCrf:
    """What was read from an annotated CRF.

    `annotations` counts every annotation that has text; `chosen` has the wanted ones, in reading order.
    """

    pages: int
    annotations: int
    chosen: list[Annotation]


def read_acrf(path: Path, wanted: Callable[[str], bool]) -> AnnotatedCrf:
    try:
        with _ONE_AT_A_TIME, closing(pdfium.PdfDocument(path.read_bytes())) as document:
            return _read(document, wanted)
    except OSError as error:
        raise DataError(f"It cannot be read: {error.strerror}", "Check the path.", file=path) from None
    except pdfium.PdfiumError:
        cause = "It is not a PDF, or it is damaged or needs a password"
        raise DataError(cause, "Save it again as a PDF, without a password.", file=path) from None


def _read(document: pdfium.PdfDocument, wanted: Callable[[str], bool]) -> AnnotatedCrf:
    bookmarks = _bookmarks(document)
    total, chosen = 0, []
    for index in range(len(document)):
        with closing(document[index]) as page:
            notes = list(_notes(page))
            total += len(notes)
            if notes := [(box, text) for box, text in notes if wanted(text)]:
                layout = PageLayout(page, bookmarks[index])
                for box, text in sorted(notes, key=lambda note: (note[0].top, note[0].left)):
                    chosen.append(Annotation(index + 1, text, layout.form(box), layout.label(box)))
    return AnnotatedCrf(len(document), total, chosen)


def _bookmarks(document: pdfium.PdfDocument) -> dict[int | None, list[str]]:
    """By page, the bookmarks without children. Those with children name a visit or a part, not a form."""
    titles = defaultdict(list)
    for bookmark in document.get_toc():
        if (place := bookmark.get_dest()) and not bookmark.get_count() and (title := bookmark.get_title().split()):
            titles[place.get_index()].append(" ".join(title))
    return titles


def _notes(page: pdfium.PdfPage) -> Iterator[tuple[Rectangle, str]]:
    corners = pdfium.raw.FS_RECTF()
    for index in range(pdfium.raw.FPDFPage_GetAnnotCount(page)):
        note = pdfium.raw.FPDFPage_GetAnnot(page, index)
        if pdfium.raw.FPDFAnnot_GetSubtype(note) not in _NOT_NOTES and pdfium.raw.FPDFAnnot_GetRect(note, corners):
            text = _text(note, b"Contents") or _without_markup(_text(note, b"RC"))
            box = upright(page.get_rotation(), (corners.left, corners.top, corners.right, corners.bottom))
            if text.strip():
                yield box, " ".join(text.split())
        pdfium.raw.FPDFPage_CloseAnnot(note)


def _text(note: Any, key: bytes) -> str:
    size = pdfium.raw.FPDFAnnot_GetStringValue(note, key, None, 0)
    buffer = (pdfium.raw.FPDF_WCHAR * (size // 2))()
    pdfium.raw.FPDFAnnot_GetStringValue(note, key, buffer, size)
    return bytes(buffer).decode("utf-16-le", errors="replace").replace("\0", "")


def _without_markup(rich_text: str) -> str:
    return unescape(re.sub(r"<[^>]*>", "", re.sub(r"</p>|<br\s*/?>", " ", rich_text)))
