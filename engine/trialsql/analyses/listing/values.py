"""A listed variable's values, as they print."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from functools import cache, partial
from typing import Any

import pyarrow as pa

from trialsql.analyses.core.scope import BoundVariable
from trialsql.analyses.core.table import Formatter
from trialsql.data.value_format import Format
from trialsql.spec.date_patterns import date_text, iso_date_text


@dataclass
class Field:
    """One variable in a column or a page's heading. `label_column` of `rows` has the labels from its format."""

    variable: BoundVariable
    label: str
    format: Format | None = None
    label_column: str = ""
    decimals: int | None = None
    date_pattern: str | None = None
    missing: str | None = None

    def texts(self, rows: pa.Table, formatter: Formatter) -> list[str]:
        values = rows[self.variable.name].to_pylist()
        write, missing = cache(self._writer(values, formatter)), self.missing or ""
        texts = [missing if value is None else write(value) for value in values]
        if not self.label_column:
            return texts
        labels = rows[self.label_column].to_pylist()
        return [text if label is None else label for label, text in zip(labels, texts, strict=True)]

    def _writer(self, values: Sequence[Any], formatter: Formatter) -> Callable[[Any], str]:
        pattern = self.date_pattern or formatter.style.date
        match self.variable.kind:
            case "number":
                return partial(_number_text, formatter, self.decimals)
            case "boolean":
                return lambda value: "Y" if value else "N"
            case "date":
                return partial(date_text, pattern=pattern)
            case "datetime":
                precision = _time_precision(values)
                return lambda value: f"{date_text(value, pattern)} {value.time().isoformat(precision)}"
            case "time":
                return partial(time.isoformat, timespec=_time_precision(values))
        is_iso_date = self.date_pattern or re.fullmatch(r"\w*DTC", self.variable.name.upper())
        return partial(iso_date_text, pattern=pattern) if is_iso_date else str


def _number_text(formatter: Formatter, decimals: int | None, value: float) -> str:
    """Without `decimals`, a number has those that it needs, to the style's significant digits."""
    if not math.isfinite(value):
        return str(value)
    if decimals is not None:
        return formatter.number(value, decimals)
    # A long identifier keeps all its digits.
    if abs(value) < 1e16 and value == int(value):
        return str(int(value))
    return f"{Decimal(f'{value:.{formatter.style.significant}g}'):f}"


def _time_precision(values: Sequence[datetime | time | None]) -> str:
    """The least that loses nothing, for a whole column."""
    if any(value.microsecond for value in values if value):
        return "microseconds"
    return "seconds" if any(value.second for value in values if value) else "minutes"
