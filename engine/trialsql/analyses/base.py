"""What the runner gives a kind, and what it asks of it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

import pyarrow as pa

from trialsql.analyses.core.results import Description, ResultTable
from trialsql.analyses.page_fields import check_fields, filled_page
from trialsql.backends.engine import Engine
from trialsql.compiler.plan import Plan
from trialsql.data.libraries import Libraries, portable_path
from trialsql.errors import EngineError, Problem, SpecError, TrialSQLError
from trialsql.log import Log
from trialsql.report.document import Document
from trialsql.spec.base import Spec
from trialsql.spec.page import Page
from trialsql.spec.raw import RawSpec
from trialsql.spec.study import Study

# Each is a package here whose `analysis` module has ANALYSIS, a subclass of Analysis.
KINDS = ("occurrence", "summary", "listing", "survival", "check", "guide")

Tables = dict[str, pa.Table]
_Spec = TypeVar("_Spec", bound=Spec)


@dataclass
class Run:
    """One spec's surroundings, and the faults found in it so far."""

    raw: RawSpec
    study: Study
    libraries: Libraries
    engine: Engine
    log: Log
    problems: list[Problem] = field(default_factory=list)
    inputs: list[Path] = field(default_factory=list)
    # What `trialsql sql` needs, beside the libraries, to run the SQL file.
    replay_options: list[str] = field(default_factory=list)

    def input_file(self, reference: str | Path) -> Path:
        """A path from the spec, which the run's record lists with its hash. Datasets are listed anyway."""
        path = self.raw.folder / portable_path(str(reference))
        self.inputs.append(path)
        return path

    def refuse(self, cause: str, remedy: str, *key: str | int) -> None:
        """Record a fault at a key of the spec, such as `"levels", 0`, and go on."""
        self._record(Problem(cause, remedy), key)

    @contextmanager
    def checking(self, *key: str | int) -> Iterator[None]:
        """Record any error of the block as a fault at that key of the spec, and go on after the block."""
        try:
            yield
        except TrialSQLError as error:
            if isinstance(error, EngineError) and not key:
                raise
            for problem in error.problems:
                self._record(problem, key)

    def stop_if_refused(self) -> None:
        if self.problems:
            raise SpecError(sorted(self.problems, key=lambda p: p.place if isinstance(p.place, int) else 0))

    def _record(self, problem: Problem, key: tuple[str | int, ...]) -> None:
        if (located := self.raw.locate(problem, key)) not in self.problems:
            self.problems.append(located)


@dataclass(frozen=True)
class CellAddress:
    """A cell as a user names it. `row` and `column` are each a label, a path such as `SOC > PT`, or a number."""

    row: str
    column: str
    subgroup: str | None = None


@dataclass(frozen=True)
class Trace:
    """The records behind a cell, under a line that says what the cell has."""

    heading: str
    records: list[dict[str, Any]]
    note: str = ""


class Analysis(ABC, Generic[_Spec]):
    """The runner calls validate, analyse and document in turn.

    `validate` resolves names and asks questions of the data. `document` has only the result tables and what was
    resolved. Whatever a stage stores in the engine goes when the spec ends.
    """

    model: ClassVar[type[Spec]]
    default_formats: ClassVar[tuple[str, ...]] = ("rtf",)
    result_tables: ClassVar[tuple[ResultTable, ...]] = ()

    def __init__(self, spec: _Spec, run: Run) -> None:
        self.spec = spec
        self.run = run
        # Further outputs, by what follows `<id>.` in their names.
        self.files: dict[str, bytes] = {}
        # True makes the exit status 1.
        self.found_errors = False
        check_fields(spec, run)

    @abstractmethod
    def validate(self) -> None:
        """Check the spec against the data, recording every fault on the run."""

    @abstractmethod
    def analyse(self) -> Tables: ...

    @abstractmethod
    def document(self, tables: Tables) -> Document: ...

    def results(self) -> tuple[Tables, Document | None]:
        """The result tables, and the document if it had to be made for them."""
        return self.analyse(), None

    def describe(self, tables: Tables) -> Description | None:
        """What ARM and ARS say of it, if it is an analysis."""
        return None

    def trace(self, address: CellAddress) -> Trace:
        remedy = "Its .sql output shows how the records are chosen, and a listing with the same filter prints them."
        raise SpecError(f"A {self.spec.kind} spec has no cells to trace", remedy)

    def plan(self) -> Plan:
        """The main result as one chain of SELECTs, for `trialsql compile`. It follows `validate`."""
        raise SpecError(
            f"A {self.spec.kind} spec is a series of queries, not one",
            "Run it, with --engine if need be; its .sql output shows each query.",
        )

    def script(self) -> str:
        """The SQL behind the results."""
        return "".join(f"{statement};\n\n" for statement in self.run.engine.transcript)

    def summary(self, tables: Tables) -> str | None:
        """What the terminal shows, if not the start of the document."""
        return None

    @property
    def page(self) -> Page:
        return filled_page(self.spec, self.run)


def analysis_class(kind: str) -> type[Analysis[Any]]:
    found: type[Analysis[Any]] = import_module(f"trialsql.analyses.{kind}.analysis").ANALYSIS
    return found
