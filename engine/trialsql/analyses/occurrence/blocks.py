"""The blocks of an occurrence table, and the parts of each that are counted by themselves."""

from dataclasses import dataclass, field
from decimal import Decimal

from trialsql.analyses.core.scope import Condition
from trialsql.analyses.occurrence.levels import BoundLevel


@dataclass(frozen=True)
class HeadingRow:
    """A row without numbers."""

    text: str
    indent: int


@dataclass(eq=False)
class BoundBlock:
    """A row for any record that meets `conditions`, shown if it has a label, with the levels under it.

    With `counts_adsl` its records are the subjects themselves. `populations` narrow both its n and its N.
    `cuts` has the depths at which terms must pass, each with its threshold, if that is not only a difference.
    With `recounts`, its own row counts only the events of terms that pass. `headings` print above it.
    """

    number: int
    label: str | None
    depth: int
    conditions: list[Condition] = field(default_factory=list)
    populations: list[Condition] = field(default_factory=list)
    counts_adsl: bool = False
    terms: list[BoundLevel] = field(default_factory=list)
    grade: BoundLevel | None = None
    cuts: dict[int, Decimal | None] = field(default_factory=dict)
    recounts: bool = False
    headings: list[HeadingRow] = field(default_factory=list)

    @property
    def levels(self) -> list[BoundLevel]:
        return [*self.terms, self.grade] if self.grade else self.terms

    @property
    def flag(self) -> str:
        """The column that says whether a record is in the block, unless all are."""
        if not (self.conditions or self.populations):
            return ""
        return f"subject_in_block{self.number}" if self.counts_adsl else f"in_block{self.number}"

    @property
    def flag_sql(self) -> str:
        if self.counts_adsl:
            return " AND ".join(condition.sql for condition in (*self.conditions, *self.populations))
        at_risk = [f"population.{self.population_flag}"] if self.populations else []
        return " AND ".join([*(condition.sql for condition in self.conditions), *at_risk])

    @property
    def population_flag(self) -> str:
        return f"subject_at_risk{self.number}" if self.populations else ""

    @property
    def counts_any_event(self) -> bool:
        """Whether each event that the table selects is in one of its rows."""
        if self.flag or self.counts_adsl or self.recounts:
            return False
        return bool(self.label) or not (self.cuts or self.lookup_depths)

    @property
    def cut_depth(self) -> int:
        return max(self.cuts, default=0)

    @property
    def lookup_depths(self) -> list[int]:
        return [depth for depth, level in enumerate(self.terms, 1) if level.origin == "lookup"]

    @property
    def graded_depths(self) -> list[int]:
        """The depths of the rows that have grades under them."""
        if not self.grade:
            return []
        if not (self.grade.parents and self.terms):
            return [len(self.terms)]
        return list(range(0 if self.label else 1, len(self.terms) + 1))

    @property
    def branches(self) -> list["Branch"]:
        depths = range(0 if self.label or not self.terms else 1, len(self.terms) + 1)
        return [*(Branch(self, d, False) for d in depths), *(Branch(self, d, True) for d in self.graded_depths)]


@dataclass(frozen=True)
class Branch:
    """A block's rows at one depth, or the grades under them. Depth 0 is the block's own row."""

    block: BoundBlock
    depth: int
    is_graded: bool

    @property
    def terms(self) -> list[BoundLevel]:
        return self.block.terms[: self.depth]

    @property
    def level(self) -> BoundLevel | None:
        return self.terms[-1] if self.depth else None

    @property
    def follows_worst(self) -> bool:
        """Whether its numbers follow from each subject's worst grade in a row at its depth."""
        grade = self.block.grade
        return bool(grade and grade.counts_worst) and self.depth in self.block.graded_depths

    @property
    def lookup_levels(self) -> list[BoundLevel]:
        return [level for level in self.terms if level.origin == "lookup"]

    @property
    def is_leading_lookup(self) -> bool:
        """Whether its rows are groupings of the lookup under nothing else, which show even without events."""
        return 0 < self.depth == len(self.lookup_levels) and not self.is_graded
