"""Cells and a Style, as the text of a Document's tables."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest

import pyarrow as pa

from trialsql.analyses.core.case import recased
from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.rounding import number_text, ratio_text
from trialsql.report.characters import PADDING, unmarked
from trialsql.report.document import Block, Column, ReportTable
from trialsql.spec.placeholders import filled
from trialsql.spec.style import Style

MISSING = "Missing"
NOT_ESTIMABLE = "NE"

# The count of events in a cell's template, with its brackets or the comma before it.
_EVENTS_PART = re.compile(r"[ ,;]*(\[[^\[\]{}]*\{events\}[^\[\]{}]*\]|\([^(){}]*\{events\}[^(){}]*\)|\{events\})")
_CELL_HEADS = {"n": "n", "N": "N", "pct": "%", "events": "Events"}
_PrintedRow = tuple[int | None, Sequence[str]]


@dataclass(frozen=True)
class Formatter:
    """Every kind prints through this. Where the style is silent, the caller's default applies."""

    style: Style

    @property
    def not_estimable(self) -> str:
        return NOT_ESTIMABLE if self.style.not_estimable is None else self.style.not_estimable

    def number(self, value: float | None, decimals: int, missing: str = "") -> str:
        return number_text(value, decimals, self.style.significant, negative_zero=self.style.negative_zero) or missing

    def estimate(self, value: float | None, decimals: int) -> str:
        """A number that could not be computed says so."""
        return self.number(value, decimals, self.not_estimable)

    def limits(self, lower: str, upper: str) -> str:
        return filled(self.style.limits, {"lower": self.padded(lower), "upper": self.padded(upper)})

    def percent(self, n: int, denom: int, decimals: int) -> str:
        if not denom:
            return ""
        if n == denom and self.style.hundred:
            return self.style.hundred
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
            template = self._zero(template, zero)
        if not denom and "{pct}" in template:
            return str(n)
        if events is None:
            template = _EVENTS_PART.sub("", template)
        pct = self.padded(self.percent(n, denom, decimals))
        return filled(template, {"n": n, "N": denom, "pct": pct, "events": events})

    def count_header(self, cell: str = "{n} ({pct})", *, has_events: bool = False) -> str:
        """`n (%)`, or whatever else says what the cells of `count` show."""
        template = self.style.cell or cell
        return filled(template if has_events else _EVENTS_PART.sub("", template), _CELL_HEADS).replace("%%", "%")

    def with_denominators(self) -> "Formatter":
        """For rows whose denominator is not the header's N: the style's cells show their own."""
        templates = {"cell": self.style.cell, "zero": self.style.zero}
        lacking = {key: text for key, text in templates.items() if text and "{N}" not in text}
        shown = {key: re.sub(r"\{n\}|^0(?![.\d])", r"\g<0>/{N}", text, count=1) for key, text in lacking.items()}
        return Formatter(self.style.model_copy(update=shown))

    def p_value(self, p: float | None, decimals: int = 3, high: float | None = None) -> str:
        """A p-value under its last decimal prints as `<0.001`, and one over `high` as `>0.999`, say."""
        if p is None:
            return ""
        style = self.style.p
        if style.decimals:
            decimals, high = style.decimals, high and 1 - 10**-style.decimals
        high = style.high or high
        flag = style.flag.mark if style.flag and p < style.flag.below else ""
        low = Decimal(1).scaleb(-decimals) if style.low is None else Decimal(str(style.low))
        if p < float(low):
            return f"<{low:f}{flag}"
        return f">{high:.10g}" if high and p > high else f"{self.number(p, decimals)}{flag}"

    def term(self, text: str) -> str:
        """A value from the data, as a row's label."""
        return recased(text, self.style.case, self.style.case_exceptions)

    def level(self, factor: Factor, label: str) -> str:
        """A factor's level as a row's label. A label that its format gives, and a country's code, keep their case."""
        entries = factor.format.entries if factor.format else []
        is_written = any(entry.label == label and entry.first != label for entry in entries)
        return label if is_written or factor.name.upper() == "COUNTRY" else self.term(label)

    def group(self, variable: str, value: str | None) -> str:
        """`Sex: F`, the heading of a subgroup or a `by` group."""
        text = (value or "").strip() or self.style.missing or MISSING
        return filled(self.style.headers.group, {"variable": variable, "value": text})

    def arm_header(self, arm: str, denom: int) -> str:
        return filled(self.style.headers.arm, {"arm": self.arm(arm), "N": denom})

    def arm_column(self, arm: str, denom: int, *below: str, above: Sequence[str] = ()) -> Column:
        """A column of an arm's numbers, under its N and any spanning header. The last of `below` is its own label."""
        spanning = next((label for label, arms in self.style.spanners.items() if arm in arms), "")
        return self._column(above, spanning, [self.arm_header(arm, denom), *below])

    def comparison_column(
        self, arm: str, control: str, statistic: str, *between: str, above: Sequence[str] = ()
    ) -> Column:
        """A column of one statistic of a comparison. Headers `between` stand just over its own label."""
        fields = {"arm": self.arm(arm), "control": self.arm(control), "statistic": statistic}
        *tiers, label = (filled(template, fields) for template in self.style.headers.comparison)
        return self._column(above, "", [*tiers, *between, label])

    def _zero(self, cell: str, default: str) -> str:
        if self.style.zero is not None:
            return self.style.zero
        return "0/{N}" if "{n}/{N}" in cell and default == "0" else default

    def _column(self, above: Sequence[str], spanning: str, headers: Sequence[str]) -> Column:
        # An empty tier keeps the headers `above` in one row, where only some arms have a spanning header.
        has_tier = spanning or (above and self.style.spanners)
        return Column(headers[-1], "decimal", (*above, *([spanning] if has_tier else []), *headers[:-1]))

    def arm(self, arm: str) -> str:
        """An arm's name as the style words it."""
        if arm == MISSING and self.style.missing:
            return self.style.missing
        return self.style.labels.get(arm, arm)

    def padded(self, number: str) -> str:
        """A limit, or a percentage within a cell."""
        whole = number.partition(".")[0]
        return PADDING * (self.style.pad - len(whole)) + number if number else ""


def printed_table(blocks: Sequence[Block]) -> pa.Table:
    """The result `printed`: each table's caption and headers, which have no depth, and then its rows."""
    rows = [row for block in blocks if isinstance(block, ReportTable) for row in _printed_rows(block)]
    labels, *cells = list(zip_longest(*(texts for _, texts in rows), fillvalue="")) or [()]
    columns = {"label": pa.array(labels, pa.string()), "depth": pa.array([depth for depth, _ in rows], pa.int64())}
    return pa.table(columns | {f"col{number}": pa.array(texts, pa.string()) for number, texts in enumerate(cells, 1)})


def _printed_rows(table: ReportTable) -> Iterator[_PrintedRow]:
    if table.caption:
        yield None, [unmarked(table.caption)]
    yield from ((None, tier) for tier in _header_tiers(table.columns))
    group = ""
    for row in table.rows:
        if row.group != group:
            group = row.group
            yield 0, [unmarked(group)]
        cells = map(unmarked, row.cells) if row.marked else row.cells
        yield row.indent, [cell.replace(PADDING, " ") for cell in cells]


def _header_tiers(columns: Sequence[Column]) -> Iterator[Sequence[str]]:
    """Top tier first, each header on one line. As on the page, a column with few headers has the lowest tiers."""
    depth = max((len(column.spanners) for column in columns), default=0)
    stacks = []
    for column in columns:
        headers = [*[""] * (depth - len(column.spanners)), *column.spanners, column.label]
        stacks.append([" ".join((unmarked(text) if column.marked else text).split()) for text in headers])
    return zip(*stacks, strict=True)
