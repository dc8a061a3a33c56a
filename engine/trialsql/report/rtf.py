"""RTF: an ASCII file that Word and LibreOffice open on the planned pages."""

import io
import re
from collections.abc import Callable, Sequence
from functools import cache
from operator import call

from jinja2 import Environment

from trialsql.log import run_time
from trialsql.report.anchors import WordBookmarks, full_title
from trialsql.report.characters import LOWER, RAISE
from trialsql.report.document import Document
from trialsql.report.layout.elements import Cell, Picture
from trialsql.report.layout.fonts import family_of
from trialsql.report.layout.plan import lay_out, style_sheet
from trialsql.report.layout.prose import MAX_CONTENTS_LEVEL, MAX_UNSPLIT_HEIGHT
from trialsql.report.templating import environment, stream, twips

# All but printable ASCII, and of that the backslash and the braces.
_SPECIAL = re.compile(r"[^ -\[\]-z|~]")
_ESCAPES = {"\\": r"\\", "{": r"\{", "}": r"\}", "\n": r"\line ", RAISE: r"\super ", LOWER: r"\nosupersub "}
_FAMILIES = {"serif": "froman", "sans": "fswiss", "mono": "fmodern", "other": "fnil"}


def render(documents: Sequence[Document]) -> bytes:
    layouts = lay_out(documents)
    styles = style_sheet(layouts)
    values = {
        "layouts": layouts,
        "title": full_title(documents[0]),
        "time": run_time(),
        "styles": styles,
        "style_numbers": {style: number for number, style in enumerate(styles)},
        "fonts": list(dict.fromkeys(style.font_name for style in styles)),
        "bookmarks": WordBookmarks(),
        "deepest_in_contents": MAX_CONTENTS_LEVEL,
        "tallest_whole_row": MAX_UNSPLIT_HEIGHT,
    }
    saved = io.BytesIO()
    stream(_environment().get_template("document.rtf"), values, saved, "ascii")
    return saved.getvalue()


def _escape(text: str) -> str:
    return _SPECIAL.sub(_escaped, text)


def _escaped(match: re.Match[str]) -> str:
    if known := _ESCAPES.get(match[0]):
        return known
    # \u takes a signed 16-bit number, so a character beyond that range is a surrogate pair.
    units = match[0].encode("utf-16-be")
    return "".join(f"\\u{int.from_bytes(units[k : k + 2], signed=True)}?" for k in range(0, len(units), 2))


def _cell_speller(look: Callable[..., str], linked: Callable[[str, str], str]) -> Callable[[Cell], str]:
    """The template spells each `look` once, and only the text is spelled for every cell."""

    def spelled(cell: Cell) -> str:
        text, _, align, bold, indent, gaps, underlined, hanging, link = cell
        words = _spaced(text, gaps) if gaps else _escape(text)
        return f"{look(align, bold, indent, underlined, hanging)}{linked(link, words) if link else words}\\cell"

    return spelled


def _cells(cells: Sequence[Cell], start: str, spelled: Callable[[Cell], str]) -> str:
    return start + f"\n{start}".join(map(spelled, cells))


def _spaced(text: str, gaps: Sequence[float]) -> str:
    first, *others = map(_escape, text.split(" "))
    spaces = (f"{{\\expndtw{twips(gap)}  }}" if gap else " " for gap in gaps)
    return first + "".join(map(str.__add__, spaces, others))


def _png(picture: Picture) -> str:
    image = picture.image("png")
    pixels_wide, pixels_high = int.from_bytes(image[16:20]), int.from_bytes(image[20:24])
    return f"\\pngblip\\picw{pixels_wide}\\pich{pixels_high}\n" + image.hex("\n", -64)


@cache
def _environment() -> Environment:
    loaded = environment(markup=False)
    loaded.filters |= {
        "rtf": _escape,
        "cells": _cells,
        # Jinja's own way to call a macro takes longer than a cached macro does.
        "of": call,
        "png": _png,
        "family": lambda name: _FAMILIES[family_of(name)],
    }
    loaded.globals["cell_speller"] = _cell_speller
    return loaded
