"""What a check has to report, and its summary for the terminal."""

from collections.abc import Iterator, Sequence

from trialsql.analyses.base import Tables
from trialsql.analyses.check.checker import Checker
from trialsql.analyses.check.coverage import STATUSES, Coverage
from trialsql.analyses.check.rule import SEVERITIES
from trialsql.compiler.steps import Row, Steps
from trialsql.formats.define.reader import Define
from trialsql.phrases import count, first_few

_MAX_RULES_IN_TERMINAL = 40
_MAX_PLACES_IN_TERMINAL = 3


class Report:
    """It is made while the engine still has the check's tables. `problems` are the rows of that result."""

    def __init__(self, checker: Checker, tables: Tables) -> None:
        steps = Steps(checker.run.engine, "checks/report")
        self.checker = checker
        self.study: str | None = next((row["name"] for row in steps.rows("study")), None)
        self.datasets = steps.rows("datasets")
        self.coverage = Coverage(tables["rules"].to_pylist(), checker.outcomes)
        self.problems: list[Row] = tables["problems"].to_pylist()
        self._issues: list[Row] = tables["issues"].to_pylist()

    @property
    def found_errors(self) -> bool:
        return bool(self.total("findings", severity="error") or self.coverage.counts["error"])

    def total(self, column: str, **where: str) -> int:
        return sum(row[column] or 0 for row in self._issues if where.items() <= row.items())

    def totals(self) -> str:
        return ", ".join(count(self.total("findings", severity=name), name) for name in SEVERITIES)

    def about(self) -> Iterator[tuple[str, str]]:
        """What was checked, against what, and with what outcome."""
        checker, counts = self.checker, self.coverage.counts
        if self.study:
            yield "Study", self.study
        if isinstance(checker.subject, Define):
            yield "Checked", f"{checker.subject.path.name}, without data"
        else:
            records = count(sum(row["records"] or 0 for row in self.datasets), "record")
            family = {"adam": "ADaM"}.get(checker.study.family, checker.study.family.upper())
            yield "Checked", f"{count(len(self.datasets), f'{family} dataset')}, {records}"
        yield from checker.sources.describe()
        yield "Rules", ", ".join(f"{counts[status]} {words}" for status, words in STATUSES.items() if counts[status])
        for status in ("not_run", "in_part"):
            for reason, number in self.coverage.reasons(status):
                yield STATUSES[status].capitalize(), f"{count(number, 'rule')}. {reason}"
        for advice in checker.sources.where_to_get(checker.study.family):
            yield "To add", advice
        yield "Findings", self.totals()
        yield "Problems", f"{len(self.problems):,}, by rule, dataset, variable and value"
        if checker.settings.explanations:
            yield "Explained", f"{self.total('explained'):,} of {count(self.total('findings'), 'finding')}"
        if checker.settings.previous:
            yield "Changes", f"{self.total('new'):,} new, {self.total('fixed'):,} fixed"

    def summary(self) -> str:
        by_rule: dict[tuple[str, str], list[Row]] = {}
        for problem in self.problems:
            by_rule.setdefault((problem["severity"], problem["rule"]), []).append(problem)
        rows = [self._terminal_row(problems) for problems in by_rule.values()]
        shown = rows[:_MAX_RULES_IN_TERMINAL]
        widths = [max(len(row[position]) for row in shown) for position in range(3)] if shown else []
        lines = [f"{a:<{widths[0]}}  {b:>{widths[1]}}  {c:<{widths[2]}}  {d}" for a, b, c, d in shown]
        if len(rows) > len(shown):
            lines.append(f"... and {len(rows) - len(shown)} more rules; see the report.")
        about = "\n".join(f"{f'{item}:':<13}{text}" for item, text in self.about())
        return "\n".join([*lines, "", about]) if lines else about

    def _terminal_row(self, problems: Sequence[Row]) -> tuple[str, str, str, str]:
        first = problems[0]
        places = [place for place in dict.fromkeys(map(_place, problems)) if place]
        title = first["title"]
        if any(problem["title"] != title for problem in problems):
            title = self.checker.outcomes[first["rule"]].rule.title
        if places:
            title += f" ({first_few(places, _MAX_PLACES_IN_TERMINAL)})"
        return first["severity"], f"{sum(problem['findings'] for problem in problems):,}", first["rule"], title


def _place(problem: Row) -> str:
    place = ".".join(filter(None, (problem["dataset"], problem["variable"])))
    return f"{place} in {problem['codelist']}" if problem["codelist"] else place
