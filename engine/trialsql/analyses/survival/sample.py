"""The records that a family of analyses can use: those with none of its variables missing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from trialsql.analyses.base import Run
from trialsql.analyses.core.factor import Value
from trialsql.analyses.survival.outcomes import Outcomes
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.variables import RecordVariable
from trialsql.errors import SpecError
from trialsql.phrases import value_text

_MAX_LEVELS = 50


@dataclass(frozen=True)
class EventCounts:
    event: int
    competing: int
    censored: int

    @classmethod
    def of_levels(cls, rows: Sequence[Mapping[str, Any]]) -> "EventCounts":
        """The sum of some rows of data/levels.sql."""
        return cls(*(sum(row[name] for row in rows) for name in ("event", "competing", "censored")))

    @property
    def total(self) -> int:
        return self.event + self.competing + self.censored


class SurvivalSample:
    """`by_cause` has a row of data/counts.sql for each cause that occurs.

    `user` names the analyses in the warning of missing values. A `subset` has the values that some variables must have.
    """

    def __init__(
        self,
        run: Run,
        roles: Roles,
        outcomes: Outcomes,
        needed: list[RecordVariable],
        continuous: list[RecordVariable],
        user: str = "",
        subset: Mapping[RecordVariable, Sequence[Value]] | None = None,
    ) -> None:
        self._run, self._roles, self._outcomes = run, roles, outcomes
        self._needed = list(dict.fromkeys(needed))
        self.steps = roles.steps.add("complete_records", "data/complete").given(
            outcomes=outcomes,
            needed=self._needed,
            carried=roles.reasons,
            subset=subset or {},
            has_entry=bool(roles.entry),
        )
        found = self.steps.given(continuous=list(dict.fromkeys(continuous))).rows("data/counts")
        self.by_cause = {row["cause"]: row for row in sorted(found, key=lambda row: row["cause"])}
        total = sum(row["records"] for row in found)
        self.counts = EventCounts(self.count(1), total - self.count(1) - self.count(0), self.count(0))
        self.dropped = outcomes.records - total
        read = [column for column in (roles.entry, roles.time, roles.cnsr, roles.code, *needed) if column]
        reason = f"a missing value among {', '.join(dict.fromkeys(column.name for column in read))}"
        reason += ", or no time at risk" if roles.entry else ""
        if not total:
            raise SpecError(f"Every selected record has {reason}", "Leave out the variable that is empty.")
        self.user, self.left_out = user, ""
        if self.dropped and user:
            self.left_out = f"{self.dropped:,} of {outcomes.records:,} records, for {self._reasons()}"
            run.log.warning(left_out_note([self]))

    def _reasons(self) -> str:
        """Names only the variables that some record lacks."""
        roles = self._roles
        read = {"entry": roles.entry, "time": roles.time, "cnsr": roles.cnsr, "code": roles.code}
        read |= {column.alias: column for column in self._needed}
        spellings = {alias: column.name for alias, column in read.items() if column}
        found = roles.steps.row("data/missing", read=list(spellings), outcomes=self._outcomes)
        names = dict.fromkeys(name for alias, name in spellings.items() if found.get(f"missing_{alias}"))
        reasons = [f"a missing {' or '.join(names)}" if names else "", "no time at risk" * bool(found["never_at_risk"])]
        return ", or ".join(filter(None, reasons)) or "a status that is neither an event nor censoring"

    def having(self, column: RecordVariable, values: Sequence[Value] = ()) -> "SurvivalSample":
        """Those of these records in which the variable has one of the values, or by default any value."""
        subset = {column: values} if values else None
        return SurvivalSample(self._run, self._roles, self._outcomes, [*self._needed, column], [], subset=subset)

    def count(self, cause: int) -> int:
        return int(self.by_cause[cause]["records"]) if cause in self.by_cause else 0

    def levels(self, column: RecordVariable) -> list[dict[str, Any]]:
        """The rows of data/levels.sql."""
        found = self.steps.given(column=column, most=_MAX_LEVELS).rows("data/levels")
        if len(found) > _MAX_LEVELS:
            remedy = "Pool them with a format, or use it in strata."
            raise SpecError(f"{column.name} has over {_MAX_LEVELS} levels", remedy)
        places = {name: place for place, name in enumerate(column.listed)}
        return sorted(found, key=lambda row: places.get(value_text(row["level"]), len(places)))

    def summarise(
        self, results: Results, model: str, curve: str | None = None, counts: EventCounts | None = None
    ) -> None:
        """Add the summary of one group, or by default of all. Some models count competing events as censored."""
        counts = counts or self.counts
        competing = counts.competing if model in ("cif", "gray", "fine_gray") else None
        censored = counts.total - counts.event - (competing or 0)
        percent = 100 * censored / counts.total
        dropped = self.dropped if curve is None else None
        results.add("summary", model, curve, counts.total, counts.event, competing, censored, percent, dropped)


def left_out_note(samples: Sequence[SurvivalSample]) -> str:
    """For samples that leave out the same records."""
    return f"Left out of {', and of '.join(sample.user for sample in samples)}: {samples[0].left_out}."
