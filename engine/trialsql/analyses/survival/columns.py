"""A variable of the analysis, and the reading of its values from a spec."""

import math
from dataclasses import dataclass, field, replace

from trialsql.data.value_format import Entry, Format
from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean

Value = str | float

_TRUTHS = {"true": 1.0, "false": 0.0}


@dataclass(eq=False)
class Column:
    """`name` is the spec's spelling, and `alias` the column of selected_records."""

    name: str
    variable: Variable
    alias: str
    format: list[Entry] = field(default_factory=list)
    order: Variable | None = None
    reference: str | None = None

    @property
    def is_numeric(self) -> bool:
        return self.variable.kind in ("number", "boolean")

    @property
    def kind(self) -> str:
        return "number" if self.is_numeric and not self.format else "text"

    @property
    def ordered(self) -> bool:
        return bool(self.order or self.format)

    def parse(self, text: Value) -> Value:
        """The data value that a spec's text stands for."""
        if not self.is_numeric:
            return shown(text).rstrip()
        try:
            number = _TRUTHS.get(str(text).strip().lower())
            number = float(text) if number is None else number
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise SpecError(f"{self.name} is numeric, so it cannot be {text}", "Give a number.")
        return number

    def level_of(self, text: str) -> Value:
        """The level that a spec's label or value stands for."""
        if any(entry.label == text for entry in self.format):
            return text
        value = self.parse(text)
        labels = (entry.label for entry in self.format if value in entry.values)
        return next(labels, shown(value) if self.format else value)

    def level_among(self, levels: list[Value], text: str) -> Value:
        if (level := text if text in levels else self.level_of(text)) in levels:
            return level
        raise SpecError(f"{self.name} has no level {text} in the records used", did_you_mean(text, map(shown, levels)))

    def reference_among(self, levels: list[Value]) -> Value:
        ends = {"first": levels[0], "last": levels[-1]}
        if self.reference is None:
            return ends["last"]
        if self.reference.lower() in ends and self.reference not in levels:
            return ends[self.reference.lower()]
        return self.level_among(levels, self.reference)

    def use_format(self, given: Format) -> None:
        def end(value: Value | None) -> Value | None:
            return None if value is None else self.parse(value)

        self.format = [
            replace(
                entry,
                values=[self.parse(value) for value in entry.values],
                ranges=[replace(span, low=end(span.low), high=end(span.high)) for span in entry.ranges],
            )
            for entry in given.entries
        ]


def shown(value: Value) -> str:
    return value if isinstance(value, str) else f"{value + 0.0:.15g}"
