"""The groups of the curves and rank tests, and the columns of the report that they make."""

from collections.abc import Mapping
from typing import Any

from trialsql.analyses.base import Run
from trialsql.analyses.core.factor import Value
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.survival.outcomes import Outcomes
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.sample import EventCounts, SurvivalSample
from trialsql.analyses.survival.spec import Method
from trialsql.models.matrices import positions
from trialsql.phrases import value_text

UNGROUPED = "All"
# By their numbers in data/reasons.sql.
OUTCOMES = {1: "event", 2: "competing", 0: "censored"}

_MAX_REASONS = 50


class Groups:
    """`names` are the groups that have records, and `pools` has the groups of each pooled column.

    `columns` are the labels that a table prints, in order, with any arm that the spec lists and the data lacks.
    """

    def __init__(self, run: Run, roles: Roles, outcomes: Outcomes) -> None:
        self._run, self._roles, group = run, roles, roles.group
        needed = [*([group] if group else []), *roles.strata]
        self.sample = SurvivalSample(run, roles, outcomes, needed, [], "the curves and rank tests")
        self._levels = self.sample.levels(group) if group else []
        values = [row["level"] for row in self._levels]
        self.names = [value_text(value) for value in values] or [UNGROUPED]
        self.control: str | None = None
        self.pools: dict[str, list[str]] = {}
        self.columns = self.names
        if group and (columns := roles.columns):
            with run.checking(*roles.reference_key):
                self.control = value_text(group.reference_among(values))
            columns.check_names(list(dict.fromkeys([*self.names, *columns.declared_arms])))
            pooled = {label: [n for n in self.names if not arms or n in arms] for label, arms in columns.pools.items()}
            self.pools = {label: names for label, names in pooled.items() if names}
            self.columns = list(dict.fromkeys([*columns.declared, *self.names, *columns.pools]))
        self.steps = self.sample.steps.given(group=group, levels=values, strata=roles.strata)

    @property
    def curves(self) -> list[str]:
        """The names of the curves, by the positions that the steps give them."""
        return [*self.names, *self.pools]

    @property
    def compared(self) -> list[str]:
        """The columns that share no subject with the control."""
        return [name for name in self.curves if self.control and self.control not in self.members(name)]

    @property
    def latest(self) -> float:
        return float(max(row["latest"] for row in self.sample.by_cause.values()))

    def members(self, column: str) -> list[str]:
        return [name for name in self.names if name in self.pools.get(column, [column])]

    def positions_of(self, column: str) -> list[int]:
        return [self.names.index(name) + 1 for name in self.members(column)]

    def levels_of(self, column: str) -> list[Value]:
        return [row["level"] for row in self._levels if value_text(row["level"]) in self.members(column)]

    def counts(self, column: str) -> EventCounts:
        if not self._levels:
            return self.sample.counts
        return EventCounts.of_levels([self._levels[position - 1] for position in self.positions_of(column)])

    def summarise(self, method: Method, results: Results) -> None:
        for name in self.names if self._levels else ():
            self.sample.summarise(results, method, name, self.counts(name))
        self.sample.summarise(results, method)

    def count_outcomes(self, results: Results) -> None:
        """Each column's events, competing events and censoring: in all, and then by reason."""
        by_reason = self._reasons()
        for column in self.columns:
            counts, members = self.counts(column), self.positions_of(column)
            for outcome, reasons in by_reason.items():
                numbers: dict[str | None, int] = {None: getattr(counts, outcome)}
                numbers |= {reason: sum(found[member] for member in members) for reason, found in reasons.items()}
                for reason, n in numbers.items():
                    percent = 100 * n / counts.total if counts.total else None
                    results.add("outcomes", column, outcome, reason, n, counts.total, percent)

    def _reasons(self) -> Mapping[str, Mapping[str, Mapping[int, int]]]:
        """Counts by outcome, reason and the group's position."""
        counts: dict[str, dict[str, dict[int, int]]] = {outcome: {} for outcome in OUTCOMES.values()}
        variables = self._roles.reasons
        found: list[dict[str, Any]] = []
        if variables:
            found = self.steps.rows("data/reasons", of_events=variables[0], of_censoring=variables[-1])
        for row in found:
            none = dict.fromkeys(positions(len(self.names)), 0)
            counts[OUTCOMES[row["outcome"]]].setdefault(row["reason"] or MISSING, none)[row["curve"]] += row["n"]
        if sum(map(len, counts.values())) > _MAX_REASONS:
            cause = f"{variables[0].name} gives over {_MAX_REASONS} reasons for events and censoring"
            self._run.refuse(cause, "Name another variable, or none with table: {reasons: []}.", "table", "reasons")
        if not self.sample.counts.competing:
            del counts["competing"]
        return {outcome: {} if list(reasons) == [MISSING] else reasons for outcome, reasons in counts.items()}
