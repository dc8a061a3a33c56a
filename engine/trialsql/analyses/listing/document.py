"""The result `rows` as the table of a Document. The layout blanks repeated keys, wraps text and makes panels."""

from itertools import repeat

import pyarrow as pa

from trialsql.analyses.core.columns import by_keys, by_label
from trialsql.analyses.core.table import MISSING, Formatter
from trialsql.analyses.listing.design import ListingDesign, StackedColumn
from trialsql.report.document import Column, ReportTable, Row

# STUDYID, DOMAIN and USUBJID.
_MAX_IDENTIFIERS = 3


def listing_table(design: ListingDesign, rows: pa.Table, formatter: Formatter, font_size: float) -> ReportTable:
    cells = zip(*(cell_texts(column, rows, formatter) for column in design.columns), strict=True)
    groups = _page_headings(design, rows, formatter) if design.by else repeat("")
    return ReportTable(
        [_column(column, font_size) for column in design.columns],
        [Row(texts, group=group) for texts, group in zip(cells, groups, strict=False)],
        stub_columns=_repeated_columns(design.columns),
        empty_text=design.spec.empty,
        group_pages=bool(design.by),
        listing=True,
    )


def cell_texts(column: StackedColumn, rows: pa.Table, formatter: Formatter) -> list[str]:
    """A missing value keeps its place in a stack. A key is never blank, which would read as the one above."""
    stacks = zip(*(field.texts(rows, formatter) for field in column.fields), strict=True)
    blank = (formatter.style.missing or MISSING) if column.is_key else ""
    return [column.given.separator.join(stack).rstrip("\n") if any(stack) else blank for stack in stacks]


def _repeated_columns(columns: list[StackedColumn]) -> int:
    """How many columns each panel starts with: the keys, or else enough to name the subject."""
    if keys := sum(column.is_key for column in columns):
        return keys
    names = [column.fields[0].variable.name.upper() for column in columns[:_MAX_IDENTIFIERS]]
    return names.index("USUBJID") + 1 if "USUBJID" in names else 1


def _page_headings(design: ListingDesign, rows: pa.Table, formatter: Formatter) -> list[str]:
    values = list(zip(*(field.texts(rows, formatter) for field in design.headings), strict=True))
    keys = by_keys(design.by)
    headings = {texts: by_label(design.by, dict(zip(keys, texts, strict=True)), formatter) for texts in set(values)}
    return [headings[texts] for texts in values]


def _column(column: StackedColumn, font_size: float) -> Column:
    given, (first, *others) = column.given, column.fields
    is_number = first.variable.kind == "number" and not (others or first.format or column.is_key)
    return Column(
        column.label,
        given.align or ("decimal" if is_number else "left"),
        spanners=(given.spanner,) if given.spanner else (),
        inches=given.inches(font_size),
        key=column.is_key,
    )
