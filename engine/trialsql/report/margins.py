"""Page headers and footers as lines of three parts, with their fields filled in."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from trialsql.report.characters import printable
from trialsql.spec.page import FIELD, PAGE_FIELDS, Margin, Page
from trialsql.spec.raw import fold_key

_NUMBERING = "Page {page} of {pages}"


class MarginLine(NamedTuple):
    """One line of a page's header or footer."""

    left: str
    center: str
    right: str


def margin_lines(margin: Margin, page: Page, number: int = 1, count: int = 1) -> list[MarginLine]:
    """The lines of a page's header or footer, as on page `number` of `count`."""
    values = page.fields | {"page": str(number), "pages": str(count)}
    sides = (_filled(lines, values) for lines in (margin.left, margin.center, margin.right))
    return [MarginLine(*parts) for parts in zip_longest(*sides, fillvalue="")]


def numbered_header(page: Page) -> Margin:
    """The header, with the page number as its last line at the right unless the user has placed it."""
    if any(use.name == "page" for use in page.field_uses()):
        return page.header
    return page.header.model_copy(update={"right": [*page.header.right, _NUMBERING]})


def unnumbered(margin: Margin) -> Margin:
    """The margin without the lines that count pages, for prose, which numbers its own."""

    def kept(lines: Sequence[str]) -> list[str]:
        return [line for line in lines if not any(fold_key(name) in PAGE_FIELDS for name in FIELD.findall(line))]

    return Margin(left=kept(margin.left), center=kept(margin.center), right=kept(margin.right))


def _filled(lines: Sequence[str], values: Mapping[str, str]) -> list[str]:
    def value(match: re.Match[str]) -> str:
        return values.get(fold_key(match[1]), match[0])

    return [part for line in lines for part in printable(FIELD.sub(value, line)).split("\n")]
