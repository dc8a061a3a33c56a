"""The entries of `variables`, once their names are found."""

from dataclasses import dataclass, field

from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.scope import BoundVariable, Condition
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.spec import Denominator, SummaryVariable
from trialsql.analyses.summary.statistics import Line
from trialsql.spec.raw import KeyPath


def declared_levels(factor: Factor) -> list[str]:
    return [entry.label for entry in factor.format.entries if entry.label != MISSING] if factor.format else []


@dataclass(eq=False)
class Summarised:
    """`block` is its place in the spec, from 1, and `name` is what `statistics` has as its `variable`."""

    block: int
    given: SummaryVariable
    name: str
    label: str
    section: str = field(default="", kw_only=True)
    # How its counts print, if not as the style says.
    count_lines: list[Line] = field(default_factory=list, kw_only=True)

    @property
    def key(self) -> KeyPath:
        return "variables", self.block - 1


@dataclass(eq=False)
class Continuous(Summarised):
    """The step of `records` has its value as `column`. If `precision` is None, it is that of `measured`."""

    variable: BoundVariable
    records: Records
    lines: list[Line]
    precision: int | None
    measured: BoundVariable

    @property
    def column(self) -> str:
        return f"value{self.block}"

    @property
    def is_optional(self) -> bool:
        """Whether it is left out of a `by` group in which it has no values."""
        return self.variable.name.upper() != "AVAL"

    @property
    def statistics(self) -> list[str]:
        return list(dict.fromkeys(name for line in self.lines for name in line.statistics))


@dataclass(eq=False)
class Categorical(Summarised):
    """The step of `records` has its level as `column`, NULL if missing, and any sort number as `<column>_sort`."""

    factor: Factor
    records: Records
    # Whether a subject without a record is in the row Missing.
    counts_absent: bool = False

    @property
    def column(self) -> str:
        return f"level{self.block}"

    @property
    def declared(self) -> list[str]:
        return declared_levels(self.factor)

    @property
    def denominator(self) -> Denominator:
        """Counts of records cannot be taken of the population."""
        is_of_records = self.records.rule == "all" and self.given.denominator == "population"
        return "observed" if is_of_records else self.given.denominator

    @property
    def has_n_row(self) -> bool:
        return self.denominator != "population" if self.given.n_row is None else self.given.n_row

    @property
    def shows_missing(self) -> bool | None:
        """None is only where anyone is missing. A format that names the row asks for it."""
        found = self.factor.format
        is_named = found and (found.missing_label or any(entry.label == MISSING for entry in found.entries))
        return True if is_named and self.given.missing is None else self.given.missing

    @property
    def total_has_missing(self) -> bool:
        """The total is of the rows that have percentages."""
        return self.denominator == "population" and self.given.missing is not False

    @property
    def total_label(self) -> str | None:
        return "Total" if self.given.total is True else self.given.total or None


@dataclass(eq=False)
class WhereRow(Summarised):
    """It reads every selected record, whatever `keep` says.

    The step `subject_flags` has, for each subject and group, 1 or 0 as `column` and, if `has_risk_set`, `risk_column`.
    """

    conditions: list[Condition]
    at_risk: Condition | None

    @property
    def column(self) -> str:
        return f"meets{self.block}"

    @property
    def risk_column(self) -> str:
        return f"at_risk{self.block}"

    @property
    def has_risk_set(self) -> bool:
        """Otherwise its denominator is the arm's N."""
        return bool(self.at_risk) or self.given.denominator != "population"
