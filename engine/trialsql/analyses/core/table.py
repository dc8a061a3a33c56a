"""Cells and a Style, as the text of a Document's tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest

import pyarrow as pa

from trialsql.analyses.core.rounding import number_text, ratio_text
from trialsql.report.document import Block, Table
from trialsql.spec.placeholders import filled
from trialsql.spec.style import Style

NOT_ESTIMABLE = "NE"

_PrintedRow = tuple[int | None, Sequence[str]]


@dataclass(frozen=True)
class Formatter:
    """Every kind prints through this. Where the style is silent, the caller's default applies."""

    style: Style

    def number(self, value: float | None, decimals: int, missing: str = "") -> str:
        return number_text(value, decimals, self.style.significant, negative_zero=self.style.negative_zero) or missing

    def estimate(self, value: float | None, decimals: int) -> str:
        """A number that could not be computed says so."""
        return self.number(value, decimals, NOT_ESTIMABLE)

    def limits(self, lower: str, upper: str) -> str:
        return f"({lower}, {upper})"

    def percent(self, n: int, denom: int, decimals: int) -> str:
        if not denom:
            return ""
        text = ratio_text(100 * n, denom, decimals)
        if self.style.small and 0 < n < denom and float(text) in (0, 100):
            least = Decimal(1).scaleb(-decimals)
            return f">{100 - least}" if float(text) else f"<{least}"
        return text

    def count(
        self, n: int, denom: int, decimals: int, events: int | None = None, cell: str = "{n} ({pct})", zero: str = "0"
    ) -> str:
        """A count's cell. `cell` and `zero` are the templates for a style that has none."""
        template = self.style.cell or cell
        if not n:
            template = zero if self.style.zero is None else self.style.zero
        pct = self.percent(n, denom, decimals)
        return filled(template, {"n": n, "N": denom, "pct": pct, "events": "" if events is None else events})

    def p_value(self, p: float | None, decimals: int = 3, high: float | None = None) -> str:
        """A p-value under its last decimal prints as `<0.001`, and one over `high` as `>0.999`, say."""
        if p is None:
            return ""
        style = self.style.p
        if style.decimals:
            decimals, high = style.decimals, high and 1 - 10**-style.decimals
        high = style.high or high
        flag = style.flag.mark if style.flag and p < style.flag.below else ""
        if p < 10**-decimals:
            return f"<{10**-decimals:.{decimals}f}{flag}"
        return f">{high:.10g}" if high and p > high else f"{self.number(p, decimals)}{flag}"

    def term(self, text: str) -> str:
        """A value from the data, as a row's label."""
        if self.style.case == "sentence":
            return text.capitalize()
        return text.title() if self.style.case == "title" else text

    def arm_header(self, label: str, denom: int) -> str:
        return f"{label}\n(N={denom})"


def printed_table(blocks: Sequence[Block]) -> pa.Table:
    """The result `printed`: each table's caption and headers, which have no depth, and then its rows."""
    rows = [row for block in blocks if isinstance(block, Table) for row in _printed_rows(block)]
    labels, *cells = list(zip_longest(*(texts for _, texts in rows), fillvalue="")) or [()]
    columns = {"label": pa.array(labels, pa.string()), "depth": pa.array([depth for depth, _ in rows], pa.int64())}
    return pa.table(columns | {f"col{number}": pa.array(texts, pa.string()) for number, texts in enumerate(cells, 1)})


def _printed_rows(table: Table) -> Iterator[_PrintedRow]:
    if table.caption:
        yield None, [table.caption]
    for tier in zip_longest(*(column.spanners for column in table.columns), fillvalue=""):
        yield None, list(map(_one_line, tier))
    yield None, [_one_line(column.label) for column in table.columns]
    group = ""
    for row in table.rows:
        if row.group != group:
            yield 0, [group := row.group]
        yield row.indent, row.cells


def _one_line(header: str) -> str:
    return " ".join(header.split())
