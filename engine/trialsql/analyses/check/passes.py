"""Gathers bound checks into passes: a few broad statements, each of which tests many rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic, Self, TypeVar

from trialsql.analyses.check.binding import Checks, Expectation
from trialsql.analyses.check.profile import CheckedDataset
from trialsql.analyses.check.queries import QueryCheck
from trialsql.analyses.check.records import RecordCheck, Source
from trialsql.compiler.steps import Steps
from trialsql.data.table import may_exceed

# The columns that the passes give, with their types.
FINDING = dict.fromkeys(("rule", "dataset", "variable", "usubjid", "record", "value", "detail", "severity"), "TEXT")
FINDING["record"] = "BIGINT"
OFFENDING_VALUE = dict.fromkeys(("rule", "dataset", "variable", "value", "context", "detail", "severity"), "TEXT")
# Engines plan a statement in more than linear time, and cap its columns.
MAX_RECORD_CHECKS = 200
MAX_JOINS = 25
MAX_QUERIES = 25
# Up to this many records, a plain search for repeated keys takes less time than planning a clever one.
MAX_PLAINLY_GROUPED = 20_000

_Check = TypeVar("_Check", RecordCheck, QueryCheck, Expectation)


@dataclass(frozen=True)
class RulePass(Generic[_Check]):
    """Some checks, and the template that writes them as one statement."""

    template: str
    checks: Sequence[_Check]

    @property
    def rules(self) -> list[str]:
        return [check.rule.id for check in self.checks]

    def parameters(self) -> dict[str, object]:
        return {"checks": self.checks}

    def halves(self) -> list[Self]:
        """None if it has a single check."""
        middle = len(self.checks) // 2
        return [replace(self, checks=some) for some in (self.checks[:middle], self.checks[middle:]) if middle]


@dataclass(frozen=True)
class QueryPass(RulePass[QueryCheck]):
    """Rules that are queries, brought to the same columns."""

    columns: Mapping[str, str]

    def parameters(self) -> dict[str, object]:
        return {"checks": self.checks, "columns": [name for name in self.columns if name != "rule"]}


@dataclass(frozen=True)
class RecordPass(RulePass[RecordCheck]):
    """Rules about one domain's records. `screen` is a cheaper template that only counts each rule's offenders."""

    screen: str | None = None

    def parameters(self) -> dict[str, object]:
        return _record_parameters([replace(check, source=check.shown_source or check.source) for check in self.checks])

    def screened(self, steps: Steps, dialect: str) -> Self:
        """This pass without the checks that find nothing."""
        if not self.screen:
            return self
        tables = [table for _, table in self.checks[0].source.domain.readable]
        in_bits = dialect == "duckdb" and may_exceed(tables, MAX_PLAINLY_GROUPED)
        counts = steps.row(self.screen, in_bits=in_bits, **_record_parameters(self.checks)).values()
        return replace(self, checks=[check for check, count in zip(self.checks, counts, strict=True) if count])


@dataclass(frozen=True)
class ValuePass:
    """Finds the records of a dataset that have offending values of these variables, under these rules."""

    dataset: CheckedDataset
    variables: list[str]
    rules: list[str]
    template = "value_findings"

    def parameters(self) -> dict[str, object]:
        return {"dataset": self.dataset, "variables": self.variables}

    def halves(self) -> list[Self]:
        return []


Pass = RulePass[Expectation] | QueryPass | RecordPass | ValuePass


def offending_value_passes(checks: Checks) -> Iterator[Pass]:
    return _query_passes(checks.values, OFFENDING_VALUE)


def finding_passes(checks: Checks) -> Iterator[Pass]:
    yield from _query_passes(checks.queries, FINDING)
    if checks.expectations:
        yield RulePass("expected_findings", checks.expectations)
    for about_dataset in filter(None, checks.datasets.values()):
        yield RecordPass("dataset_findings", about_dataset)
    for own in checks.records.values():
        plain = [check for check in own if not (check.pick or check.rule.unique)]
        yield from _record_passes("record_findings", plain, "screen")
        yield from _record_passes("picked_findings", [check for check in own if check.pick], "screen")
        yield from _record_passes(
            "duplicate_findings", [check for check in own if check.rule.unique], "duplicate_screen"
        )


def _query_passes(checks: Sequence[QueryCheck], columns: Mapping[str, str]) -> Iterator[Pass]:
    for start in range(0, len(checks), MAX_QUERIES):
        yield QueryPass("query_findings", checks[start : start + MAX_QUERIES], columns)


def _record_passes(template: str, checks: Sequence[RecordCheck], screen: str) -> Iterator[Pass]:
    batch: list[RecordCheck] = []
    joins: set[str] = set()
    for check in checks:
        if batch and (len(batch) == MAX_RECORD_CHECKS or len(joins | check.source.joins.keys()) > MAX_JOINS):
            yield RecordPass(template, batch, screen)
            batch, joins = [], set()
        batch.append(check)
        joins.update(check.source.joins)
    if batch:
        yield RecordPass(template, batch, screen)


def _record_parameters(checks: Sequence[RecordCheck]) -> dict[str, object]:
    """`source` is all that the checks read. `combined` are the variables whose combinations they compare."""
    source = Source(checks[0].source.domain)
    combined: dict[str, None] = {}
    for check in checks:
        source.add(check.source)
        if check.group and check.group.has_few_values:
            combined |= check.group.source.columns
    return {"checks": checks, "source": source, "combined": list(combined)}
