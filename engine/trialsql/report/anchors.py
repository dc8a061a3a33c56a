"""Names for the places that links and bookmarks lead to."""

import re
from collections.abc import Callable

from trialsql.report.characters import printable, unmarked
from trialsql.report.document import Document, Heading


class UniqueNames:
    """A source of anchor names, each different from all those before."""

    def __init__(self, longest: int = 1000, *, ignore_case: bool = False) -> None:
        self._longest = longest
        self._key: Callable[[str], str] = str.lower if ignore_case else str
        self._taken: set[str] = set()

    def unique(self, wanted: str) -> str:
        name, count = wanted[: self._longest], 1
        while self._key(name) in self._taken:
            count += 1
            name = f"{wanted[: self._longest - len(str(count)) - 1]}_{count}"
        self._taken.add(self._key(name))
        return name


class WordBookmarks(dict[str, str]):
    """Word's name for each anchor: a letter, then up to 39 letters, digits and underscores."""

    def __init__(self) -> None:
        self._names = UniqueNames(longest=40, ignore_case=True)
        self._numbers: dict[str, int] = {}

    def number(self, anchor: str) -> int:
        return self._numbers.setdefault(anchor, len(self._numbers))

    def __missing__(self, anchor: str) -> str:
        plain = re.sub(r"[^A-Za-z0-9]", "_", anchor)
        self[anchor] = name = self._names.unique(plain if plain[:1].isalpha() else f"at_{plain}")
        return name


def heading_text(heading: Heading) -> str:
    return printable(f"{heading.number} {heading.text}" if heading.number else heading.text)


def heading_anchor(heading: Heading, names: UniqueNames) -> str:
    return names.unique(printable(heading.anchor or f"section-{heading.number.strip('.') or heading.text[:30]}"))


def full_title(document: Document) -> str:
    """One line that names a document, in a bookmark or a window's title."""
    titles = " - ".join(map(unmarked, document.titles))
    if document.layout == "display" or not titles:
        titles = f"{printable(document.id)}: {titles}" if titles else printable(document.id)
    return " ".join(titles.split())
