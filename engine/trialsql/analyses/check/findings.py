"""Takes the passes to the step `all_findings`.

Rules about single values go first, and give `offending_values`. A pass over each dataset then finds their records.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from trialsql.analyses.check.binding import Checks
from trialsql.analyses.check.passes import (
    FINDING,
    OFFENDING_VALUE,
    Pass,
    RecordPass,
    ValuePass,
    finding_passes,
    offending_value_passes,
)
from trialsql.analyses.check.profile import CheckedDataset
from trialsql.backends.engine import Engine
from trialsql.compiler.steps import Steps
from trialsql.errors import TrialSQLError
from trialsql.log import Log


def add_findings(steps: Steps, checks: Checks, datasets: Sequence[CheckedDataset]) -> Steps:
    """These steps and every pass, for a query that has not seen the data."""
    offending = _numbered("offending", offending_value_passes(checks))
    values = [ValuePass(dataset, dataset.variables, []) for dataset in datasets if checks.values]
    found = _numbered("found", [*values, *finding_passes(checks)])
    steps = _add_offending_values(_add_passes(steps, offending), list(offending))
    return _add_all_findings(_add_passes(steps, found), list(found), checks)


def store_findings(
    engine: Engine, checks: Checks, datasets: Sequence[CheckedDataset], log: Log
) -> list[tuple[str, str]]:
    """Run the passes that can find something. Gives the id and the reason of each rule whose SQL failed."""
    steps, runner = Steps(engine, "checks"), _PassRunner(engine, log)
    offending = runner.store_all(_numbered("offending", offending_value_passes(checks)))
    _add_offending_values(steps, offending).keep("offending_values")
    found = runner.store_all(_numbered("found", [*_value_passes(steps, datasets), *finding_passes(checks)]))
    gathered = _add_all_findings(steps, found, checks)
    gathered.keep(*gathered.chain)
    return runner.failures


class _PassRunner:
    """Stores passes side by side. One that fails is halved, until only the broken rule is left out."""

    def __init__(self, engine: Engine, log: Log) -> None:
        self._engine = engine
        self._log = log
        self._failures: dict[str, list[tuple[str, str]]] = {}

    @property
    def failures(self) -> list[tuple[str, str]]:
        """In the same order, whichever pass ended first."""
        return [failure for name in sorted(self._failures) for failure in self._failures[name]]

    def store_all(self, passes: dict[str, Pass]) -> list[str]:
        """The names of the steps that were stored."""
        tasks = [partial(self._store, name, each) for name, each in passes.items()]
        return [name for names in self._engine.run_in_parallel(tasks) for name in names]

    def _store(self, name: str, each: Pass, engine: Engine) -> list[str]:
        steps = Steps(engine, "checks")
        try:
            if isinstance(each, RecordPass):
                self._log.progress(f"Checking {each.checks[0].source.domain.name}")
                each = each.screened(steps, engine.dialect)
            if not each.rules:
                return []
            steps.store(name, each.template, **each.parameters())
        except TrialSQLError as error:
            if not (halves := _numbered(name, each.halves())):
                self._failures[name] = [(rule, " ".join(str(error.problems[0]).split())) for rule in each.rules]
            return [stored for part, half in halves.items() for stored in self._store(part, half, engine)]
        return [name]


def _numbered(prefix: str, passes: Iterable[Pass]) -> dict[str, Pass]:
    return {f"{prefix}_{number}": each for number, each in enumerate(passes, 1)}


def _value_passes(steps: Steps, datasets: Sequence[CheckedDataset]) -> Iterator[ValuePass]:
    """A pass for each dataset that turned out to have offending values."""
    rows = steps.rows("offending_variables")
    for dataset in datasets:
        if own := [row for row in rows if row["dataset"] == dataset.name and row["variable"] in dataset.variables]:
            yield ValuePass(dataset, sorted({row["variable"] for row in own}), sorted({row["rule"] for row in own}))


def _add_passes(steps: Steps, passes: dict[str, Pass]) -> Steps:
    for name, each in passes.items():
        steps = steps.add(name, each.template, **each.parameters())
    return steps


def _add_offending_values(steps: Steps, names: list[str]) -> Steps:
    return steps.add("offending_values", "union", purpose="the offending values", columns=OFFENDING_VALUE, steps=names)


def _add_all_findings(steps: Steps, names: list[str], checks: Checks) -> Steps:
    """Where one of our rules and a brought one report the same fault, only the latter's finding stays."""
    gathered = "every_finding" if checks.overlaps else "all_findings"
    steps = steps.add(gathered, "union", purpose="the findings of every pass", columns=FINDING, steps=names)
    return steps.add("all_findings", "unshared_findings", overlaps=checks.overlaps) if checks.overlaps else steps
