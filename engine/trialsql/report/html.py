"""HTML: one self-contained file, with each table whole."""

import json
import re
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from jinja2 import Environment
from markupsafe import Markup, escape

from trialsql.report.anchors import UniqueNames, full_title, heading_anchor, heading_text
from trialsql.report.characters import LOWER, RAISE, printable, runs
from trialsql.report.document import FIGURE_INCHES, Document, Figure, Heading, ReportTable, Row
from trialsql.report.layout.fonts import Font, family_of
from trialsql.report.layout.numbers import Spacing, line_up
from trialsql.report.layout.prose import MAX_CONTENTS_LEVEL
from trialsql.report.margins import margin_lines
from trialsql.report.tables import label_position, spanner_rows, tidy, without_repeats
from trialsql.report.templating import environment, source

_MAX_UNWRAPPED = 24
_STAND_INS = {
    "serif": '"Liberation Serif", Times, serif',
    "sans": '"Liberation Sans", Helvetica, sans-serif',
    "mono": '"Liberation Mono", Courier, monospace',
    "other": "sans-serif",
}


def render(documents: Sequence[Document]) -> bytes:
    names = UniqueNames()
    anchors = []
    for document in documents:
        headings = {k: heading_anchor(b, names) for k, b in enumerate(document.blocks) if isinstance(b, Heading)}
        anchors.append((names.unique("_".join(printable(document.id).split())), headings))
    return fill(
        "document.html",
        documents=list(zip(documents, anchors, strict=True)),
        title=full_title(documents[0]),
        interactive=any(document.interactive for document in documents),
        deepest_in_contents=MAX_CONTENTS_LEVEL,
    )


def fill(template: str, **values: object) -> bytes:
    return _environment().get_template(template).render(values).encode()


def _font_name(document: Document) -> str:
    """A font's name with only its letters and digits, since it goes into a style sheet."""
    return re.sub(r"[^\w -]", "", document.page.font or "") or "Arial"


def _font_family(document: Document) -> str:
    name = _font_name(document)
    return f'"{name}", {_STAND_INS[family_of(name)]}'


def _spelled_rows(table: ReportTable, document: Document, cell: Callable[..., str]) -> Iterator[tuple[Row, Markup]]:
    """Each row with its cells, as the template's macro `cell` spells them. A heading has none."""
    label = label_position(table)
    looks = list(enumerate(zip(table.columns, _short_columns(table), _spacings(table, document), strict=True)))
    for row in table.rows:
        cells = []
        for position, (column, is_short, spacings) in () if row.heading else looks:
            text, depth = row.cells[position], row.indent if position == label else 0
            details = _details(row, position) if document.interactive and row.details else ""
            link = "" if position else row.link
            cells.append(cell(text, column.align, depth, is_short, spacings.get((text, row.bold)), details, link))
        yield row, Markup("".join(cells))


def _spacings(table: ReportTable, document: Document) -> list[dict[tuple[str, bool], Spacing]]:
    """For each column, what lines its numbers up, in ems."""
    regular, bold = (Font(_font_name(document), 1, bold) for bold in (False, True))
    return [
        line_up({(row.cells[position], row.bold) for row in table.rows}, regular, bold).spacings
        if column.align == "decimal"
        else {}
        for position, column in enumerate(table.columns)
    ]


def _short_columns(table: ReportTable) -> list[bool]:
    """Which columns of a listing are kept from wrapping, since a browser breaks a date or an id at its hyphens."""

    def is_short(position: int) -> bool:
        cells = (row.cells[position] for row in table.rows if not row.heading)
        return all(len(line) <= _MAX_UNWRAPPED for cell in cells for line in cell.split("\n"))

    return [table.listing and is_short(position) for position in range(len(table.columns))]


def _svg_address(figure: Figure) -> str:
    image = figure.plot.image("svg", FIGURE_INCHES, FIGURE_INCHES * figure.aspect)
    return f"data:image/svg+xml;base64,{b64encode(image).decode('ascii')}"


def _raised(text: str) -> str:
    if RAISE not in text:
        return text
    return Markup(str(escape(text)).replace(RAISE, "<sup>").replace(LOWER, "</sup>"))


def _details(row: Row, position: int) -> str:
    lines = (row.details or {}).get(position)
    return json.dumps(list(map(printable, lines)), ensure_ascii=False) if lines else ""


@cache
def _environment() -> Environment:
    loaded = environment(markup=True)
    filters: dict[str, Callable[..., object]] = {
        "printable": printable,
        "runs": lambda text: runs(printable(text)),
        "kind": lambda block: type(block).__name__,
        "spelled_rows": _spelled_rows,
        "font_family": _font_family,
        "svg_address": _svg_address,
        "raised": _raised,
    }
    helpers = (full_title, heading_text, margin_lines, spanner_rows, tidy, without_repeats)
    loaded.filters |= filters | {helper.__name__: helper for helper in helpers}
    # As a filter it would be worked out once, and the cache of compiled templates would keep an old style sheet.
    loaded.globals["verbatim"] = lambda name: Markup(source(name))
    return loaded
