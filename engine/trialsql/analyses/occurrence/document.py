"""Lays the result tables out as a Document."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from operator import itemgetter
from typing import Any

import pyarrow as pa

from trialsql.analyses.base import Tables
from trialsql.analyses.core.columns import by_label
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.occurrence.blocks import BoundBlock
from trialsql.analyses.occurrence.columns import ColumnLayout, PrintedColumn, term_label
from trialsql.analyses.occurrence.comparisons import not_estimable_notes
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.footnotes import generated_footnotes
from trialsql.analyses.occurrence.plot import dot_plots
from trialsql.compiler.steps import Row as Cell
from trialsql.report.document import Column, Document, Figure, Paragraph, ReportTable, Row
from trialsql.spec.page import Page

NO_EVENTS = "No events were reported."
NO_ROWS = "No subject is counted in any row."
NO_TERMS = "No term passed the threshold."


class OccurrenceLayout:
    def __init__(self, design: OccurrenceDesign, formatter: Formatter, tables: Tables, notes: Sequence[str]) -> None:
        """`notes` stand under each table."""
        self._design, self._formatter, self._notes = design, formatter, notes
        self._cells = tables["cells"]
        self._term_label = cache(partial(term_label, formatter=formatter))
        self._denominators: list[Cell] = tables["denominators"].to_pylist()
        self._subjects: dict[tuple[object, ...], list[str]] = defaultdict(list)
        for row in tables["subjects"].to_pylist() if "subjects" in tables else ():
            self._subjects[_cell_key(row)].append(row["usubjid"])

    def document(self, page: Page) -> Document:
        design, spec = self._design, self._design.spec
        blocks: list[ReportTable | Paragraph | Figure] = list(self._blocks())
        if spec.compare and spec.compare.plot:
            blocks += dot_plots(design, self._cells.to_pylist(), self._denominators, self._label)
        generated = generated_footnotes(design) if spec.generated_footnotes else []
        if design.tests:
            generated += not_estimable_notes(design, self._cells.to_pylist(), self._formatter.not_estimable)
        return Document(spec.id, spec.title, blocks, [*spec.footnotes, *generated], page, interactive=spec.drilldown)

    def _blocks(self) -> Iterator[ReportTable | Paragraph]:
        design = self._design
        if design.has_subgroup_pages:
            by_subgroup = {key: cells for (key,), cells in _runs(self._cells, ["subgroup_order"])}
            for key, found in groupby(self._denominators, itemgetter("subgroup_order")):
                sizes = list(found)
                cells = by_subgroup.get(key, self._cells[:0])
                yield from self._table(sizes, cells, design.columns.subgroup_label(sizes[0]))
        elif self._has_subgroup_rows:
            yield from self._table(self._overall_sizes(), self._cells)
        else:
            yield from self._table(self._denominators, self._cells)

    def _table(self, sizes: list[Cell], cells: pa.Table, caption: str = "") -> Iterator[ReportTable | Paragraph]:
        """`sizes` has a row for each column, with its N."""
        design = self._design
        headers = sizes
        if design.across and cells:
            labels = cells["across"].unique().to_pylist()
            headers = [size | {"across": label} for size in sizes for label in labels]
        printed = ColumnLayout(design, self._formatter).columns(headers, self._outer_headers)
        columns = [Column(self._stub_label()), *(each.column for each in printed)]
        rows = list(self._rows(cells, printed, len(headers)))
        notes = list(self._notes)
        is_all_zero = not any(any(cells[name].unique().to_pylist()) for name in ("n", "events"))
        if is_all_zero:
            notes = notes or [self._why_all_is_zero()]
        elif design.has_threshold and not any(cells["level1"].unique().to_pylist()):
            notes.append(NO_TERMS)
        yield ReportTable(columns, rows, caption, empty_text=" ".join(notes), new_page=bool(caption), sheet=caption)
        yield from map(Paragraph, notes if rows else [])

    def _why_all_is_zero(self) -> str:
        """That there were no events can be said only if some row would have counted any event."""
        design = self._design
        has_all_grades = not design.across or design.across.shows_ungrouped or None in design.across.all_groups.values()
        if has_all_grades and any(block.counts_any_event for block in design.blocks):
            return NO_EVENTS
        return NO_TERMS if design.has_threshold else NO_ROWS

    def _rows(self, cells: pa.Table, printed: list[PrintedColumn], width: int) -> Iterator[Row]:
        design = self._design
        for _, in_group in _runs(cells, design.by_keys):
            group = by_label(design.by, in_group[:1].to_pylist()[0], self._formatter)
            by_block = {number: _streamed(own) for (number,), own in _runs(in_group, ["block"])}
            for block in design.blocks:
                for heading in block.headings:
                    yield Row([heading.text], heading.indent, heading=True, group=group)
                for row in self._block_rows(block, by_block.get(block.number, []), printed, width):
                    row.group = group
                    yield row

    def _block_rows(
        self, block: BoundBlock, cells: Iterable[Cell], printed: list[PrintedColumn], width: int
    ) -> Iterator[Row]:
        design = self._design
        has_several = sum(bool(each.levels) for each in design.blocks if each.levels != [design.across]) > 1
        blanks = [""] * len(printed)
        is_headed = False
        for _, found in groupby(cells, itemgetter("row_order")):
            row = list(found)
            first = row[0]
            # The table's first row is no parent: terms start at the margin beside it.
            indent = max(first["depth"] - 1, 0)
            if first["depth"] and not block.depth and has_several:
                indent += 1
                if not is_headed:
                    is_headed = True
                    yield Row([block.levels[0].label, *blanks])
            elif first["depth"] == 1 and block.label and not block.depth and first["row_type"] in ("grade", "missing"):
                indent = 1
            if not self._has_subgroup_rows:
                yield self._row(self._label(first), indent, row, printed)
                continue
            yield Row([self._label(first), *blanks], indent)
            for start in range(0, len(row), width):
                label = design.columns.subgroup_label(row[start])
                yield self._row(label, indent + 1, row[start : start + width], printed)

    def _row(self, label: str, indent: int, cells: Sequence[Cell], printed: list[PrintedColumn]) -> Row:
        row = Row([label, *[each.text(cells[each.position]) for each in printed]], indent)
        if self._subjects:
            counted = ((number, cells[each.position]) for number, each in enumerate(printed, 1) if each.counts_subjects)
            row.details = {number: self._subjects[_cell_key(cell)] for number, cell in counted if cell["n"]}
        return row

    def _label(self, cell: Cell) -> str:
        label: str = cell["label"]
        if cell["row_type"] != "any":
            block = self._design.blocks[cell["block"] - 1]
            is_grade = block.grade and cell["row_type"] in ("grade", "missing")
            level = block.levels[-1 if is_grade else cell["depth"] - block.depth - 1]
            if cell["row_type"] != "uncoded":
                label = self._term_label(level, label)
            elif not (level.factor.format and level.factor.format.missing_label):
                label = self._formatter.style.uncoded or label
        return f"{label} [{cell['sex']}]" if cell.get("sex") else label

    @property
    def _has_subgroup_rows(self) -> bool:
        return bool(self._design.columns.subgroups) and self._design.spec.subgroup_layout == "rows"

    def _outer_headers(self, header: Cell) -> tuple[str, ...]:
        columns = self._design.columns
        is_across = columns.subgroups and self._design.spec.subgroup_layout == "columns"
        return (columns.subgroup_label(header),) if is_across else ()

    def _overall_sizes(self) -> list[Cell]:
        """The rows of `denominators` for the whole population."""
        return [size for size in self._denominators if not size["subgroup_order"]]

    def _stub_label(self) -> str:
        design = self._design
        shown = [[level for level in block.levels if level is not design.across] for block in design.blocks]
        blocks = [(block, levels) for block, levels in zip(design.blocks, shown, strict=True) if levels]
        if len(blocks) != 1 or blocks[0][0].depth:
            return ""
        return "\n".join("\N{NO-BREAK SPACE}" * 2 * depth + level.label for depth, level in enumerate(blocks[0][1]))


def _runs(cells: pa.Table, keys: Sequence[str]) -> Iterator[tuple[tuple[Any, ...], pa.Table]]:
    """Each run of cells that agree on the keys, with their values."""
    values = zip(*(cells[key].to_pylist() for key in keys), strict=True) if keys else [()] * len(cells)
    start = 0
    for value, run in groupby(values):
        length = sum(1 for _ in run)
        yield value, cells.slice(start, length)
        start += length


def _streamed(cells: pa.Table) -> Iterator[Cell]:
    """A large table's cells would take a kilobyte each, were they all mappings at once."""
    for batch in cells.to_batches(max_chunksize=10_000):
        yield from batch.to_pylist()


def _cell_key(cell: Cell) -> tuple[object, ...]:
    return cell.get("subgroup_order"), cell["row_order"], cell["column_order"], cell.get("across")
