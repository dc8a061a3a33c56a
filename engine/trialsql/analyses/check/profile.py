"""Describes a study in small tables, so that most rules never read its records."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

import pyarrow as pa

from trialsql.analyses.check.domains import Domain, DomainPart
from trialsql.analyses.check.sources import Sources
from trialsql.analyses.check.study import CheckedStudy, problem_text
from trialsql.backends.engine import Engine
from trialsql.compiler.steps import Steps
from trialsql.compiler.templates import render
from trialsql.data.variable import Kind
from trialsql.errors import TrialSQLError
from trialsql.formats.metadata import Row, columns, table
from trialsql.log import Log

_FILES = columns("dataset domain standard_domain prefix class label file split:bool problem described_as")
_COLUMNS = columns("dataset variable position:int label type kind length:int format not_utf8:bool")
_METADATA_STEPS = (
    "reference_variables",
    "reference_codelists",
    "reference_terms",
    "variable_codelists",
    "guide_conditions",
    "value_definitions",
    "value_conditions",
)
METADATA_TABLES = (*_METADATA_STEPS, "study_files", "study_columns", "unreadable_define")
_COUNTED = {"dataset": "TEXT", "variable": "TEXT", "value": "TEXT", "records": "BIGINT"}
# An engine sets memory aside for each variable of a statement, and frees it only at the end.
_MAX_VARIABLES_IN_SCAN = 40
_CONDITIONAL = dict.fromkeys(("dataset", "variable", "item_oid", "where_oid", "context", "value"), "TEXT")
_CONDITIONAL |= {"codelist_oid": "TEXT", "codelist_code": "TEXT", "data_type": "TEXT", "length": "INTEGER"}


@dataclass
class CheckedDataset:
    """One dataset, with the variables that the passes over it need. `subjects` is DM or ADSL."""

    part: DomainPart
    domain: Domain
    subjects: Domain | None
    uses: dict[str, list[str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.part.name

    @property
    def variables(self) -> list[str]:
        stored = self.part.table.variables if self.part.table else ()
        return [variable.name.upper() for variable in stored if not variable.companion_of]

    def kind(self, name: str) -> Kind:
        """Text stays text here, so that a value which is not the number that it should be still counts as one."""
        stored = self.part.table.get(name) if self.part.table else None
        return "text" if stored and stored.kind == "text" else self.domain.kind(name)

    def rows(self, columns: Iterable[str]) -> str:
        parts = [(self.name, self.part.table)]
        return render("checks/rows.sql", parts=parts, columns={name: self.kind(name) for name in columns})

    @property
    def listed(self) -> set[str]:
        """The variables whose distinct values are kept. Of numbers, only codes."""
        coded = self.uses.get("coded", ())
        return {v for v in self.variables if self.kind(v) == "text" or v in coded or v.endswith("CD")}

    @property
    def conditional_variables(self) -> list[str]:
        return self.uses.get("conditional", [])

    @property
    def own_conditions(self) -> list[str]:
        return [name for name in self.uses.get("condition", ()) if name in self.domain]

    @property
    def subject_conditions(self) -> list[str]:
        subjects = self.subjects.variables if self.subjects and self.subjects.readable else {}
        return [name for name in self.uses.get("condition", ()) if name in subjects and name not in self.domain]

    @property
    def numeric_conditions(self) -> list[str]:
        owners = [(name, self.domain) for name in self.own_conditions]
        owners += [(name, self.subjects) for name in self.subject_conditions if self.subjects]
        return [name for name, owner in owners if owner.kind(name) == "number"]


class Profile:
    def __init__(self, study: CheckedStudy, sources: Sources, engine: Engine, log: Log) -> None:
        self._study = study
        self._sources = sources
        self._engine = engine
        self._log = log
        subjects = study.find("ADSL" if study.family == "adam" else "DM")
        self._datasets = [CheckedDataset(part, domain, subjects) for domain in study.domains for part in domain.parts]

    @property
    def readable(self) -> list[CheckedDataset]:
        return [dataset for dataset in self._datasets if dataset.part.table]

    def describe(self) -> None:
        """Store all that headers and metadata say. No record is read."""
        self._put_headers()
        steps = Steps(self._engine, "checks").given(family=self._study.family)
        for name in _METADATA_STEPS:
            steps.store(name, name)
        uses: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for row in sorted(steps.rows("variable_uses"), key=lambda row: str(row["variable"])):
            uses[row["dataset"]][row["use_as"]].append(row["variable"])
        for dataset in self._datasets:
            dataset.uses = uses[dataset.name]

    def measure(self) -> None:
        """Read each dataset's distinct values. One that cannot be read is set aside, with the reason."""
        datasets = self.readable
        tasks = [partial(self._count_values, each, f"{n} of {len(datasets)}") for n, each in enumerate(datasets, 1)]
        for dataset, fault in zip(datasets, self._engine.run_in_parallel(tasks), strict=True):
            if fault:
                dataset.domain.set_aside(dataset.part, fault)
        if (linked := self._study.linked_dm) and (fault := _load(linked.parts[0], self._engine)):
            linked.set_aside(linked.parts[0], fault)
        if linked and (problem := linked.parts[0].problem):
            self._log.warning(f"SDTM's DM cannot be read, so nothing was checked against it: {problem}.")
        self._put_headers()
        for stage in self._summary_stages():
            self._engine.run_in_parallel([partial(_keep, stage, name) for name in stage.chain])

    def steps(self) -> Steps:
        """What `measure` runs."""
        steps = Steps(self._engine, "checks")
        for stage in (*map(self._value_counts, self.readable), *self._summary_stages()):
            steps = steps.then(stage)
        return steps

    def _count_values(self, dataset: CheckedDataset, place: str, engine: Engine) -> str | None:
        """The cause, if the records cannot be read."""
        self._log.progress(f"Reading {dataset.name} ({place})")
        if fault := _load(dataset.part, engine):
            return fault
        try:
            counts = self._value_counts(dataset).on(engine)
            counts.keep(*counts.chain)
        except TrialSQLError as error:
            return error.problems[0].cause
        return None

    def _value_counts(self, dataset: CheckedDataset) -> Steps:
        """The steps that count the dataset's values, each of some of its variables."""
        steps, name = Steps(self._engine, "checks"), self._step_name("values", dataset)
        for number, start in enumerate(range(0, len(dataset.variables), _MAX_VARIABLES_IN_SCAN), 1):
            some = dataset.variables[start : start + _MAX_VARIABLES_IN_SCAN]
            steps = steps.add(f"{name}_{number}", "values", dataset=dataset, variables=some, counts_records=not start)
        return steps

    def _step_name(self, subject: str, dataset: CheckedDataset) -> str:
        return f"{subject}_{next(n for n, other in enumerate(self._datasets, 1) if other is dataset)}"

    def _summary_stages(self) -> Iterator[Steps]:
        """A step reads only those of earlier stages."""
        steps = Steps(self._engine, "checks")
        counts = [name for dataset in self.readable for name in self._value_counts(dataset).chain]
        yield steps.add(
            "counted_values", "union", purpose="the values of every dataset", columns=_COUNTED, steps=counts
        )
        yield steps.add("study_values").add("study_datasets").add("study_variables")
        conditional = steps
        for dataset in self.readable:
            if dataset.conditional_variables and (dataset.own_conditions or dataset.subject_conditions):
                name = self._step_name("conditional", dataset)
                conditional = conditional.add(name, "conditional_values", dataset=dataset)
        yield steps.add("study_dates", linked=self._study.linked_dm or {"variables": ()}).then(conditional)
        purpose = "the values that have a value-level definition"
        yield steps.add(
            "conditional_values", "union", purpose=purpose, columns=_CONDITIONAL, steps=[*conditional.chain]
        )
        yield steps.add("unlisted_values")

    def _put_headers(self) -> None:
        define = self._sources.define
        described = set(define.tables["define_datasets"]["dataset"].to_pylist()) if define else set()
        files = table(_FILES, (_file_row(dataset, described) for dataset in self._datasets))
        sizes = pa.array([dataset.part.bytes for dataset in self._datasets], pa.int64())
        self._engine.put("study_files", files.append_column("bytes", sizes))
        self._engine.put(
            "study_columns", table(_COLUMNS, (row for each in self.readable for row in _column_rows(each)))
        )
        problems = [{"problem": self._sources.define_problem}] if self._sources.define_problem else []
        self._engine.put("unreadable_define", table(columns("problem"), problems))


def _load(part: DomainPart, engine: Engine) -> str | None:
    """The cause, if the file cannot be read."""
    try:
        if part.table:
            engine.load(part.table, records=True)
    except TrialSQLError as error:
        return problem_text(error)
    return None


def _keep(steps: Steps, name: str, engine: Engine) -> None:
    steps.on(engine).keep(name)


def _file_row(dataset: CheckedDataset, described: set[str]) -> Row:
    part, domain = dataset.part, dataset.domain
    return {
        "dataset": part.name,
        "domain": domain.name,
        "standard_domain": domain.standard_domain,
        "prefix": domain.prefix,
        "class": domain.class_name,
        "label": (part.table.label or None) if part.table else None,
        "file": part.file,
        "split": part.name != domain.name,
        "problem": part.problem,
        "described_as": next((name for name in (part.name, domain.name) if name in described), None),
    }


def _column_rows(dataset: CheckedDataset) -> Iterator[Row]:
    stored = dataset.part.table
    assert stored
    file = stored.dataset
    for position, variable in enumerate(map(stored.variable, dataset.variables), 1):
        yield {
            "dataset": dataset.name,
            "variable": variable.name.upper(),
            "position": position,
            "label": variable.label or None,
            "type": "Char" if variable.kind == "text" else "Num",
            "kind": variable.kind,
            "length": variable.length,
            "format": variable.format or None,
            "not_utf8": bool(file and (variable.name in file.not_utf8 or variable.name in file.not_utf8_labels)),
        }
