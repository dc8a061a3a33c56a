"""The records that are analysed: those selected, less any that `keep` sets aside."""

from dataclasses import dataclass, field

from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.scope import Condition
from trialsql.spec.raw import KeyPath


@dataclass(frozen=True)
class Carried:
    """A column's SQL over the dataset. Under `keep: {mean: ...}` a measurement is averaged; the rest must agree."""

    sql: str
    is_measurement: bool = False


@dataclass(eq=False)
class Records:
    """A step with one row for each subject in each group. A variable with its own `where` or `keep` has its own.

    Its columns are USUBJID, `SummaryDesign.record_keys` and `carried`. `key` is the place in the spec of `rule`.
    """

    step: str
    key: KeyPath = ("keep",)
    rule: str | None = None
    # The variables that the rule names, and for `worst` the first as a factor.
    rule_names: list[str] = field(default_factory=list)
    grade: Factor | None = None
    # The SQL that ranks a subject's records.
    ranks: list[str] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    carried: dict[str, Carried] = field(default_factory=dict)
    # The carried columns for each value of which a subject may have a record.
    repeats: list[str] = field(default_factory=list)

    def carry(self, column: str, sql: str, *, is_measurement: bool = False, repeats: bool = False) -> str:
        """Give the step a column, whose name is returned. `sql` comes from `Scope.record` or from a Factor."""
        self.carried[column] = Carried(sql, is_measurement)
        if repeats and column not in self.repeats:
            self.repeats.append(column)
        return column

    @property
    def is_descending(self) -> bool:
        return self.rule in ("last", "max", "worst")

    @property
    def chooses(self) -> bool:
        return self.rule not in (None, "all")
