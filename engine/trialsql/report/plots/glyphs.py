"""Finds installed fonts for the characters that matplotlib's own font lacks, such as Chinese and Japanese."""

from contextlib import suppress
from functools import cache
from typing import NamedTuple

OWN_FONT = "DejaVu Sans"


class FontCoverage(NamedTuple):
    """The font families to try in turn, and the characters that none of them has."""

    families: tuple[str, ...]
    missing: str


@cache
def coverage(characters: frozenset[str]) -> FontCoverage:
    families, missing = [OWN_FONT], set(characters)
    if not missing:
        return FontCoverage(tuple(families), "")
    from matplotlib import font_manager

    missing -= _drawn_by(font_manager.findfont(OWN_FONT), missing)
    for path in _font_files() if missing else []:
        # A font may be damaged, or of a kind that matplotlib cannot scale.
        with suppress(OSError, RuntimeError, NotImplementedError):
            if found := _drawn_by(path, missing):
                font_manager.fontManager.addfont(path)
                families.append(font_manager.get_font(path).family_name)
                missing -= found
        if not missing:
            break
    return FontCoverage(tuple(families), "".join(sorted(missing)))


def _font_files() -> list[str]:
    """Looked for anew, since matplotlib's own list lacks the fonts installed after its first use."""
    from matplotlib import font_manager

    # A last-resort font has a box for every character.
    files = [path for path in font_manager.findSystemFonts() if "lastresort" not in path.lower()]
    return sorted(files, key=lambda path: ("sans" not in path.lower(), path))


def _drawn_by(path: str, characters: set[str]) -> set[str]:
    from matplotlib.ft2font import FT2Font

    font = FT2Font(path)
    return {character for character in characters if font.get_char_index(ord(character))}
