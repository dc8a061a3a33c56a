"""A format in SAS's sense: values with labels, in order. An informat is one whose labels are numbers."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

from trialsql.data.variable import Variable
from trialsql.errors import SpecError

SAS_EPOCH = datetime(1960, 1, 1)

# Text or a number as it is written; after `for_variable`, whatever the variable has.
FormatValue = Any


@dataclass(frozen=True)
class Range:
    """An end of None is LOW or HIGH."""

    low: FormatValue | None
    high: FormatValue | None
    excludes_low: bool = False
    excludes_high: bool = False


@dataclass
class FormatEntry:
    """The values of a format that share one label, and so one row. `first` is how the first of them was written."""

    label: str
    first: str
    values: list[FormatValue] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    other: bool = False
    holds_missing: bool = False


@dataclass
class Format:
    """A SAS format: labels for values and ranges, in order.

    No value is in two entries, so they may be tested in any order, with `other` last.

    `only_numbers` marks a SAS numeric format, which SAS would not apply to text.
    `has_dates` marks one whose numbers were written as dates or times.
    `is_picture` marks a PICTURE format, which can be defined but not used.
    """

    entries: list[FormatEntry] = field(default_factory=list)
    missing_label: str | None = None
    only_numbers: bool = False
    ignores_case: bool = False
    has_dates: bool = False
    is_picture: bool = False

    def entry(self, label: str, first: str) -> FormatEntry:
        if not (found := next((entry for entry in self.entries if entry.label == label), None)):
            self.entries.append(found := FormatEntry(label, first))
        return found

    def add(self, value: str, label: str) -> None:
        if value.strip() in ("", "."):
            self.missing_label = label
        else:
            self.entry(label, value.rstrip()).values.append(value.rstrip())

    def keeps_values(self, attribute: str) -> bool:
        """Whether each value is its own `label`, or its own entry's `first`, so that only the order matters."""
        plain = (
            e.values == [getattr(e, attribute)] and not (e.ranges or e.other or e.holds_missing) for e in self.entries
        )
        return not self.ignores_case and all(plain)

    @property
    def pools_values(self) -> bool:
        """Whether any label stands for more than one value."""
        return self.ignores_case or any(e.values[1:] or e.ranges or e.other or e.holds_missing for e in self.entries)

    def for_variable(self, variable: Variable) -> "Format":
        """The format with its values and range ends as the variable has them: text, numbers, dates or times."""
        if self.has_dates and variable.epoch_unknown:
            raise unknown_epoch(variable.name)
        if not self.entries:
            raise SpecError(f"The format of {variable.name} declares no values", "Add them.")
        entries = []
        labels: dict[FormatValue, str] = {}
        for entry in self.entries:
            values = [_typed(value, variable) for value in entry.values]
            for value in values:
                if labels.setdefault(value, entry.label) != entry.label:
                    raise SpecError(f"The format of {variable.name} gives {value} two labels", "Keep one.")
            first = f"{values[0]:.15g}" if values and isinstance(values[0], float) else entry.first
            ranges = [_typed_range(span, variable) for span in entry.ranges]
            holds_missing = entry.label == self.missing_label
            entries.append(replace(entry, first=first, values=values, ranges=ranges, holds_missing=holds_missing))
        return replace(self, entries=entries)


def disjoint(ranges: Sequence[Range], written: Sequence[str], *, in_written_order: bool) -> list[Range]:
    """Ranges of numbers, or of text, with each shared end left to the first. `written` names them in refusals.

    SAS sorts the ranges unless told not to. Where that changes which is first, the end is not given to either.
    """
    settled = list(ranges)
    order = sorted(range(len(ranges)), key=lambda at: (_start(ranges[at]), _end(ranges[at])))
    for at in order:
        if _start(ranges[at]) > _end(ranges[at]):
            raise SpecError(f"the range {written[at]} is empty", "Write its lower end first.")
    for lower, upper in pairwise(order):
        if _end(settled[lower]) < _start(settled[upper]):
            continue
        pair = f"{written[lower]} and {written[upper]}"
        shares_end = ranges[lower].high is not None and ranges[lower].high == ranges[upper].low
        if shares_end and lower < upper:
            settled[upper] = replace(settled[upper], excludes_low=True)
        elif shares_end and in_written_order:
            settled[lower] = replace(settled[lower], excludes_high=True)
        elif shares_end:
            raise SpecError(f"{pair} share an end, and the higher is written first", "Exclude it from one with <.")
        if not shares_end or any(_start(settled[at]) > _end(settled[at]) for at in (lower, upper)):
            raise SpecError(f"{pair} overlap", "Give each value one label.")
    return settled


def sas_number(moment: date | datetime | time) -> float:
    """A date as days from 1960, a datetime as seconds from then, or a time as seconds from midnight."""
    if isinstance(moment, datetime):
        return (moment - SAS_EPOCH).total_seconds()
    if isinstance(moment, date):
        return float((moment - SAS_EPOCH.date()).days)
    return sas_number(datetime.combine(SAS_EPOCH, moment))


def unknown_epoch(name: str) -> SpecError:
    cause = f"{name} is taken as a date or time, but its file has plain numbers, which Excel and SAS count differently"
    return SpecError(cause, "Write dates in the file as 2020-03-01, or use a number in place of the date.")


def format_name(text: str) -> str:
    """A name without its width and dot: `$aesev10.` is `$AESEV`."""
    return re.sub(r"\d*\.\d*$", "", text.strip()).upper()


def _start(span: Range) -> tuple[Any, ...]:
    """A key that orders the ends of ranges. An excluded end lies just inside its value."""
    return (-1,) if span.low is None else (0, span.low, int(span.excludes_low))


def _end(span: Range) -> tuple[Any, ...]:
    return (1,) if span.high is None else (0, span.high, -int(span.excludes_high))


def _typed_range(span: Range, variable: Variable) -> Range:
    is_text = variable.kind in ("text", "boolean")
    if any(isinstance(end, str) != is_text for end in (span.low, span.high) if end is not None):
        cause = f"{variable.name} is {variable.kind}, but its format has ranges of {'numbers' if is_text else 'text'}"
        raise SpecError(cause, "Use a $ format for text, and one without $ for numbers and dates.")
    if variable.kind == "date" and isinstance(span.low, float) and not span.low.is_integer():
        span = replace(span, low=float(math.ceil(span.low)), excludes_low=False)
    if variable.kind == "date" and isinstance(span.high, float) and not span.high.is_integer():
        span = replace(span, high=float(math.floor(span.high)), excludes_high=False)
    if variable.kind == "time" and isinstance(span.high, float) and span.high >= 86_400:
        span = replace(span, high=None, excludes_high=False)
    low, high = (None if end is None else _typed(end, variable) for end in (span.low, span.high))
    return replace(span, low=low, high=high)


def _typed(value: FormatValue, variable: Variable) -> FormatValue:
    if variable.kind in ("text", "boolean") or not isinstance(value, str | float):
        return value
    with suppress(ValueError, OverflowError):
        number = float(value)
        if variable.kind == "number" and math.isfinite(number):
            return number
        if variable.kind == "date" and number.is_integer():
            return SAS_EPOCH.date() + timedelta(days=number)
        if variable.kind == "datetime":
            return SAS_EPOCH + timedelta(seconds=number)
        if variable.kind == "time" and 0 <= number < 86_400:
            return (SAS_EPOCH + timedelta(seconds=number)).time()
    if variable.kind == "number":
        raise SpecError(f"{variable.name} is numeric, but it is given the value {value}", "Give a number.")
    with suppress(ValueError):
        if variable.kind == "time":
            return time.fromisoformat(str(value))
        return date.fromisoformat(str(value)) if variable.kind == "date" else datetime.fromisoformat(str(value))
    cause = f"{variable.name} is a {variable.kind}, but it is given the value {value}"
    raise SpecError(cause, f"Give a {variable.kind}, as a SAS constant or in ISO 8601.")
