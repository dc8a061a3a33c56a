"""A spec with its names resolved against the datasets: all that the templates need, and nothing observed."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from trialsql.analyses.occurrence.spec import OccurrenceSpec
from trialsql.data.table import Table
from trialsql.data.value_format import Format
from trialsql.data.variable import Variable
from trialsql.spec.expressions import Expression
from trialsql.spec.raw import KeyPath

Sort = Literal["preloadfmt", "order", "informat", "freq", "alpha", "difference", "scale"]
Origin = Literal["events", "adsl", "lookup"]


@dataclass(frozen=True)
class Source:
    """A variable and the dataset that it is read from. `alias` is its name in the steps."""

    variable: Variable
    origin: Origin
    alias: str


@dataclass(frozen=True)
class Pair:
    label: Variable
    sort: Variable | None


@dataclass(eq=False)
class Level:
    """`sort_column` names the column for `freq` or `difference`; empty is all arms."""

    key: KeyPath
    source: Source
    label: str
    sort: Sort = "freq"
    declared: Format | None = None
    order: Source | None = None
    informat: Format | None = None
    sort_column: str = ""
    parents: bool = False
    missing_is_worst: bool = False
    groups: dict[str, list[str | float]] = field(default_factory=dict)

    @property
    def kind(self) -> str:
        return self.source.variable.kind

    @property
    def missing_label(self) -> str:
        """The label of the row for missing grades."""
        if self.declared and not any(entry.holds_missing and entry.first for entry in self.declared.entries):
            return self.declared.missing_label or "Missing"
        return "Missing"

    @property
    def severities(self) -> dict[str, float]:
        """The built-in severities that show even if unobserved, with their places in the order."""
        if self.kind != "text" or not self.source.variable.name.upper().endswith("SEV"):
            return {}
        if self.sort == "scale":
            return {"MILD": 1.0, "MODERATE": 2.0, "SEVERE": 3.0}
        return {"SEVERE": 1e300} if self.sort == "order" and self.missing_is_worst else {}

    @property
    def known_grades(self) -> list[str | float]:
        """Grades that the spec names without declaring them. The worst of them is what a missing one counts as."""
        if not self.missing_is_worst:
            return []
        if self.informat:
            return [entry.values[0] for entry in self.informat.entries if entry.values]
        return [value for values in self.groups.values() for value in values] if self.sort == "scale" else []


@dataclass
class Block:
    """A row for any event that meets `conditions`, shown if it has a label, with the levels under it."""

    number: int
    label: str | None
    depth: int
    conditions: list[str]
    terms: list[Level]
    grade: Level | None

    @property
    def levels(self) -> list[Level]:
        return [*self.terms, self.grade] if self.grade else self.terms

    @property
    def grade_number(self) -> int:
        return len(self.terms) + 1

    @property
    def lookup_depths(self) -> list[int]:
        return [depth for depth, level in enumerate(self.terms, 1) if level.source.origin == "lookup"]

    @property
    def leading_lookups(self) -> int:
        return sum(depth == position for position, depth in enumerate(self.lookup_depths, 1))


@dataclass
class Lookup:
    table: Table
    term: Variable
    event_term: Source
    conditions: list[Expression]
    sex: Variable | None


@dataclass
class Design:
    spec: OccurrenceSpec
    events: Table
    adsl: Table
    population: Expression | None = None
    conditions: list[str] = field(default_factory=list)
    treatments: list[Pair] = field(default_factory=list)
    period: Variable | None = None
    # The column of the step `treatments` that the event's period variable holds.
    period_match: Literal["period_number", "arm", "arm_sort"] = "period_number"
    subgroups: list[Pair] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    lookup: Lookup | None = None
    sex: Variable | None = None
    exposures: list[Variable] = field(default_factory=list)
    onset: Variable | None = None
    sources: list[Source] = field(default_factory=list)
    columns_read: dict[Table, set[str]] = field(default_factory=dict)
    sql_conditions: dict[KeyPath, str] = field(default_factory=dict)
    filter_variables: list[str] = field(default_factory=list)
    events_join_adsl: bool = False

    @property
    def levels(self) -> list[Level]:
        return [level for block in self.blocks for level in block.levels]

    @property
    def counted_sorts(self) -> list[Level]:
        return [level for level in self.levels if level.sort in ("freq", "difference")]

    @property
    def term_depths(self) -> range:
        return range(1, max(len(block.terms) for block in self.blocks) + 1)

    @property
    def level_numbers(self) -> range:
        return range(1, max(len(block.levels) for block in self.blocks) + 1)

    @property
    def class_values(self) -> list[Source]:
        """The event variables that decide an event's rows."""
        needed = [level.source for level in self.levels] + ([self.lookup.event_term] if self.lookup else [])
        return [source for source in self.sources if source in needed and source.origin != "lookup"]

    @property
    def class_orders(self) -> list[Source]:
        """The event variables that only sort."""
        return [source for source in self.sources if source.origin != "lookup" and source not in self.class_values]

    @property
    def class_columns(self) -> list[str]:
        flags = [f"in_block{block.number}" for block in self.blocks if block.conditions]
        return [source.alias for source in self.class_values] + flags

    @property
    def sequence(self) -> Variable | None:
        """The events' --SEQ, which names a record where there is no record number."""
        numbers = (variable for variable in self.events.variables if variable.kind == "number")
        return next((variable for variable in numbers if re.fullmatch(r"\w{1,2}SEQ", variable.name.upper())), None)

    @property
    def has_threshold(self) -> bool:
        return self.threshold is not None or self.difference_threshold is not None

    @property
    def pools(self) -> dict[str, list[str] | None]:
        """Pooled columns by label. None is all arms."""
        total = self.spec.total
        if isinstance(total, dict):
            return {label: None if [a.lower() for a in arms] == ["all"] else arms for label, arms in total.items()}
        return {} if not total else {"Total": None} if total is True else {"Subtotal": total}

    @property
    def tests(self) -> list[str]:
        return list(self.spec.compare.tests) if self.spec.compare else []

    @property
    def threshold(self) -> Fraction | None:
        return None if self.spec.threshold is None else Fraction(self.spec.threshold)

    @property
    def difference_threshold(self) -> Fraction | None:
        compare = self.spec.compare
        return Fraction(compare.threshold) if compare and compare.threshold is not None else None
