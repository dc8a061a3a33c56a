"""Turns bound checks into a few broad statements, which end in the step `all_findings`.

A pass is some checks and the template that writes them as one statement. Rules about single values go first, and give
`offending_values`; the other passes give findings. `plan_passes` only writes the statements. `run_passes` runs them,
and since it sees the data, it leaves out those that would find nothing.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from trialsql.analyses.check.binding import Checks
from trialsql.analyses.check.profile import Dataset, union_step
from trialsql.analyses.check.records import RecordCheck, Source
from trialsql.backends.engine import Engine
from trialsql.compiler.plan import Step
from trialsql.compiler.templates import render
from trialsql.errors import TrialSQLError
from trialsql.log import Log

_FINDING = dict.fromkeys(("rule", "dataset", "variable", "usubjid", "record", "value", "detail", "severity"), "TEXT")
_FINDING["record"] = "BIGINT"
_OFFENDING = dict.fromkeys(("rule", "dataset", "variable", "value", "context", "detail", "severity"), "TEXT")
# Engines plan a statement in more than linear time, and cap its columns.
MAX_RECORD_CHECKS = 200
MAX_JOINS = 25
MAX_QUERIES = 25

# A rule's id, and why its SQL failed.
Failure = tuple[str, str]


@dataclass(frozen=True)
class _Pass:
    """`write` gives the statement for any of the checks. Records are first screened for the checks that fire."""

    write: Callable[[Sequence[Any]], str]
    checks: Sequence[Any]
    screen: str | None = None


@dataclass(frozen=True)
class _Values:
    """The variables of a dataset that have offending values, and the rules that those break."""

    dataset: Dataset
    variables: list[str]
    rules: list[str] = field(default_factory=list)


def plan_passes(checks: Checks, datasets: Sequence[Dataset]) -> list[Step]:
    """The steps of a query that has not seen the data."""

    def steps(prefix: str, passes: Iterator[_Pass]) -> list[Step]:
        return [Step(f"{prefix}_{number}", each.write(each.checks)) for number, each in enumerate(passes, 1)]

    offending = steps("offending", _value_passes(checks))
    suspects = [_Values(dataset, dataset.variables) for dataset in datasets if checks.values]
    found = steps("found", _finding_passes(checks, suspects))
    return [*offending, _offending_values(offending), *found, *_all_findings(found, checks)]


def run_passes(checks: Checks, datasets: Sequence[Dataset], engine: Engine, log: Log) -> list[Failure]:
    """Store `all_findings`, without the rules whose SQL failed."""
    failures: list[Failure] = []

    def steps(prefix: str, passes: Iterator[_Pass]) -> list[Step]:
        tasks = [partial(_run_screened, each, f"{prefix}_{number}", log) for number, each in enumerate(passes, 1)]
        results = engine.side_by_side(tasks)
        failures.extend(failure for _, failed in results for failure in failed)
        return [step for stored, _ in results for step in stored]

    offending = _offending_values(steps("offending", _value_passes(checks)))
    engine.store(offending.name, offending.sql)
    found = steps("found", _finding_passes(checks, list(_suspect_values(datasets, engine))))
    for step in _all_findings(found, checks):
        engine.store(step.name, step.sql)
    return failures


def _value_passes(checks: Checks) -> Iterator[_Pass]:
    return (_Pass(partial(_query_sql, _OFFENDING), some) for some in _batches(checks.values, MAX_QUERIES))


def _finding_passes(checks: Checks, suspects: Sequence[_Values]) -> Iterator[_Pass]:
    for values in suspects:
        yield _Pass(_value_sql, [values])
    for some in _batches(checks.queries, MAX_QUERIES):
        yield _Pass(partial(_query_sql, _FINDING), some)
    if checks.expectations:
        yield _Pass(lambda some: render("checks/expected_findings.sql", checks=some), checks.expectations)
    for whole_dataset in filter(None, checks.datasets.values()):
        yield _Pass(partial(_record_sql, "dataset_findings"), whole_dataset)
    for by_record in checks.records.values():
        for some in _record_batches([check for check in by_record if not check.rule.unique]):
            yield _Pass(_record_findings_sql, some, "screen")
        for some in _record_batches([check for check in by_record if check.rule.unique]):
            yield _Pass(partial(_record_sql, "duplicate_findings"), some, "duplicate_screen")


def _suspect_values(datasets: Sequence[Dataset], engine: Engine) -> Iterator[_Values]:
    rows = engine.query(render("checks/offending_variables.sql")).to_pylist()
    for dataset in datasets:
        if own := [row for row in rows if row["dataset"] == dataset.name and row["variable"] in dataset.variables]:
            yield _Values(dataset, sorted({row["variable"] for row in own}), sorted({row["rule"] for row in own}))


def _run_screened(whole: _Pass, name: str, log: Log, engine: Engine) -> tuple[list[Step], list[Failure]]:
    if whole.screen:
        log.progress(f"Checking {whole.checks[0].source.domain.name}")
    return _run(whole, name, engine)


def _run(whole: _Pass, name: str, engine: Engine) -> tuple[list[Step], list[Failure]]:
    """The steps that it stored. A pass that fails is halved, until only the broken rule is left out."""
    checks = whole.checks
    try:
        if whole.screen:
            counts = engine.query(_record_sql(whole.screen, checks, engine.dialect)).columns
            checks = [check for check, count in zip(checks, counts, strict=True) if count[0].as_py()]
        steps = [Step(name, whole.write(checks))] if checks else []
        for step in steps:
            engine.store(step.name, step.sql)
    except TrialSQLError as error:
        if len(checks) == 1:
            rules = checks[0].rules if isinstance(checks[0], _Values) else [checks[0].rule.id]
            return [], [(rule, " ".join(str(error.problems[0]).split())) for rule in rules]
        middle = len(checks) // 2
        first = _run(replace(whole, checks=checks[:middle]), f"{name}a", engine)
        second = _run(replace(whole, checks=checks[middle:]), f"{name}b", engine)
        return first[0] + second[0], first[1] + second[1]
    return steps, []


def _offending_values(steps: Sequence[Step]) -> Step:
    return union_step("offending_values", "the offending values", _OFFENDING, [step.name for step in steps])


def _all_findings(steps: Sequence[Step], checks: Checks) -> list[Step]:
    name = "every_finding" if checks.overlaps else "all_findings"
    gathered = [union_step(name, "the findings of every pass", _FINDING, [step.name for step in steps])]
    if checks.overlaps:
        gathered.append(Step("all_findings", render("checks/unshared_findings.sql", overlaps=checks.overlaps)))
    return gathered


def _value_sql(suspects: Sequence[_Values]) -> str:
    return render("checks/value_findings.sql", dataset=suspects[0].dataset, variables=suspects[0].variables)


def _query_sql(columns: Mapping[str, str], checks: Sequence[Any]) -> str:
    return render("checks/query_findings.sql", checks=checks, columns=list(columns)[1:])


def _record_findings_sql(checks: Sequence[RecordCheck]) -> str:
    plain = [replace(check, source=check.shown_source or check.source) for check in checks if not check.pick]
    picked = [check for check in checks if check.pick]
    statements = [_record_sql("record_findings", plain)] if plain else []
    if picked:
        statements.append(render("checks/picked_findings.sql", checks=picked))
    return "\nUNION ALL\n".join(statements)


def _record_sql(template: str, checks: Sequence[RecordCheck], dialect: str = "") -> str:
    source = Source(checks[0].source.domain)
    combined: dict[str, None] = {}
    for check in checks:
        source.add(check.source)
        if check.group and check.group.has_few_values:
            combined |= check.group.source.columns
    return render(f"checks/{template}.sql", source=source, checks=checks, combined=list(combined), dialect=dialect)


def _batches(checks: Sequence[Any], size: int) -> Iterator[Sequence[Any]]:
    return (checks[start : start + size] for start in range(0, len(checks), size))


def _record_batches(checks: Sequence[RecordCheck]) -> Iterator[list[RecordCheck]]:
    batch: list[RecordCheck] = []
    joins: set[str] = set()
    for check in checks:
        if batch and (len(batch) == MAX_RECORD_CHECKS or len(joins | check.source.joins.keys()) > MAX_JOINS):
            yield batch
            batch, joins = [], set()
        batch.append(check)
        joins.update(check.source.joins)
    if batch:
        yield batch
