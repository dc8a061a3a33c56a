"""The start of a document as plain text, for the terminal."""

import shutil
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from trialsql.report.anchors import heading_text
from trialsql.report.characters import printable, unmarked
from trialsql.report.document import Block, Bullets, Document, Figure, Heading, ReportTable
from trialsql.report.layout.fonts import Font
from trialsql.report.layout.numbers import line_up
from trialsql.report.tables import label_position, spanner_rows, tidy, without_repeats

_MAX_ROWS = 30
_MAX_LINES = 70
_MIN_TEXT_WIDTH = 24
_BETWEEN = "  "


def preview(document: Document, width: int | None = None) -> str:
    """A document as text for the terminal.

    It is at most a screen or two, and ends with how many rows are left out. `width` is the terminal's by default.
    """
    width = max(width or shutil.get_terminal_size((120, 24)).columns - 1, 40)
    lines = [*_wrapped([printable(document.id), *map(unmarked, document.titles)], width)]
    rows_left, rows_left_out, cut = _MAX_ROWS, 0, False
    for block in document.blocks:
        rows = len(block.rows) if isinstance(block, ReportTable) else 0
        if cut := cut or len(lines) >= _MAX_LINES or (rows > 0 and not rows_left):
            rows_left_out += rows
            continue
        if isinstance(block, ReportTable):
            block = replace(block, rows=block.rows[:rows_left])
            rows_left -= len(block.rows)
            rows_left_out += rows - len(block.rows)
        lines += ["", *_block(block, width)]
    if rows_left_out:
        lines.append(f"... {rows_left_out:,} more {'row is' if rows_left_out == 1 else 'rows are'} in the output files")
    elif cut:
        lines.append("... more is in the output files")
    lines += _wrapped(list(map(unmarked, document.footnotes)), width)
    return "\n".join(line.rstrip() for line in lines)


def _block(block: Block, width: int) -> list[str]:
    if isinstance(block, ReportTable):
        return [*_wrapped([unmarked(block.caption)], width), *_table(without_repeats(tidy(block, unmarked)), width)]
    if isinstance(block, Figure):
        return _wrapped([f"[Figure: {unmarked(block.caption or block.name)}]"], width)
    if isinstance(block, Heading):
        return _wrapped([heading_text(block)], width)
    if isinstance(block, Bullets):
        return _wrapped([f"{label} {printable(item)}" for label, item in block.labelled()], width)
    return _wrapped([printable(block.text)], width)


def _table(table: ReportTable, width: int) -> list[str]:
    bodies = [_body(table, position) for position in range(len(table.columns))]
    sizes = [
        max(map(_size, [*body, *column.label.split(), " "])) for column, body in zip(table.columns, bodies, strict=True)
    ]
    for label, start, span in (spanner for row in reversed(spanner_rows(table.columns)) for spanner in row):
        while _spanned(sizes[start : start + span]) < max(map(_size, label.split()), default=0):
            sizes[min(range(start, start + span), key=sizes.__getitem__)] += 1
    texts = [position for position, column in enumerate(table.columns) if column.align != "decimal"]
    while _spanned(sizes) > width and texts and sizes[widest := max(texts, key=sizes.__getitem__)] > _MIN_TEXT_WIDTH:
        sizes[widest] = max(min(sizes[widest] - 1, width), _MIN_TEXT_WIDTH)
    left_out = 0
    while len(sizes) > 1 and _spanned(sizes) > width:
        sizes.pop()
        left_out += 1
    columns = table.columns[: len(sizes)]
    for position, column in enumerate(columns):
        wish = max(map(_size, column.label.split("\n"))) - sizes[position]
        sizes[position] += wish if 0 < wish <= width - _spanned(sizes) else 0

    rule = "-" * _spanned(sizes)
    lines = [rule]
    for row in spanner_rows(columns):
        spans = [_spanned(sizes[start : start + span]) for _, start, span in row]
        lines += _header([spanner.label for spanner in row], spans, ["center"] * len(row))
        lines.append(_BETWEEN.join(("-" if over.label else " ") * size for over, size in zip(row, spans, strict=True)))
    aligns = [column.align for column in columns]
    lines += [*_header([column.label for column in columns], sizes, aligns), rule]
    for body_row, cells in zip(table.rows, zip(*bodies, strict=True), strict=True):
        if body_row.heading:
            lines.append(_fitted("  " * body_row.indent + body_row.cells[0].replace("\n", " "), width, "left"))
        else:
            lines.append(_BETWEEN.join(map(_fitted, cells, sizes, aligns)))
    lines += [rule] if table.rows else [*_wrapped([table.empty_text], width), rule]
    if left_out:
        lines.append(f"... {left_out} more {'column is' if left_out == 1 else 'columns are'} in the output files")
    return lines


def _body(table: ReportTable, position: int) -> list[str]:
    step = "  " if position == label_position(table) else ""
    cells = ["" if row.heading else step * row.indent + row.cells[position].replace("\n", " ") for row in table.rows]
    if table.columns[position].align != "decimal":
        return cells
    font = Font("Courier New", 1)
    spacings = line_up({(cell, False) for cell in cells}, font, font).spacings

    def spaced(cell: str) -> str:
        if not (spacing := spacings.get((cell, False))):
            return cell
        parts = cell.split(" ")
        gaps = [gap + font.width(" ") for gap in spacing.gaps or [0] * (len(parts) - 1)]
        blanks = [" " * round(gap / font.width(" ")) for gap in (spacing.before, *gaps, spacing.after)]
        return "".join(blank + part for blank, part in zip(blanks, [*parts, ""], strict=True))

    return list(map(spaced, cells))


def _header(labels: Sequence[str], sizes: Sequence[int], aligns: Sequence[str]) -> list[str]:
    stacks = [_wrapped([label], size) for label, size in zip(labels, sizes, strict=True)]
    height = max(map(len, stacks))
    lines = zip(*([""] * (height - len(stack)) + stack for stack in stacks), strict=True)
    return [_BETWEEN.join(map(_fitted, line, sizes, aligns)) for line in lines]


def _fitted(text: str, size: int, align: str) -> str:
    if _size(text) > size:
        text = text[:size]
        while text and _size(text) > size - 3:
            text = text[:-1]
        text += "..."
    spare = max(size - _size(text), 0)
    before = {"left": 0, "right": spare}.get(align, spare // 2)
    return " " * before + text + " " * (spare - before)


def _wrapped(texts: Sequence[str], width: int) -> list[str]:
    return [line for text in texts for part in text.split("\n") for line in textwrap.wrap(part, width)][:_MAX_LINES]


def _spanned(sizes: Sequence[int]) -> int:
    return sum(sizes) + len(_BETWEEN) * (len(sizes) - 1)


def _size(text: str) -> int:
    """A text's width in terminal cells: two for a wide character, none for an accent."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in text)
