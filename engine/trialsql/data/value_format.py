"""A format in SAS's sense: values with labels, in order. An informat is one whose labels are numbers."""

import re
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Range:
    """An end of None is LOW or HIGH."""

    low: str | float | None
    high: str | float | None
    excludes_low: bool = False
    excludes_high: bool = False


@dataclass
class Entry:
    """All that shares one label, and so one row. `first` is how the first of its values was written."""

    label: str
    first: str
    values: list[str | float] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    other: bool = False
    holds_missing: bool = False


@dataclass
class Format:
    """`only_numbers` marks a SAS numeric format, which SAS would not apply to text."""

    entries: list[Entry] = field(default_factory=list)
    missing_label: str | None = None
    only_numbers: bool = False
    ignores_case: bool = False

    def entry(self, label: str, first: str) -> Entry:
        if not (found := next((entry for entry in self.entries if entry.label == label), None)):
            self.entries.append(found := Entry(label, first))
        return found

    def add(self, value: str, label: str) -> None:
        if value.strip() in ("", "."):
            self.missing_label = label
        else:
            self.entry(label, value.rstrip()).values.append(value.rstrip())


def format_name(text: str) -> str:
    """A name without its width and dot: `$aesev10.` is `$AESEV`."""
    return re.sub(r"\d*\.\d*$", "", text.strip()).upper()
