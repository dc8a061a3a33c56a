"""Takes every kind of spec through the same stages: set up, validate, analyse, format, report, clean up."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any, Self

from trialsql.analyses.base import KINDS, Analysis, Run, analysis_class
from trialsql.analyses.core.defaults import with_defaults
from trialsql.backends.connect import open_engine
from trialsql.compiler import quoting
from trialsql.compiler.plan import Plan
from trialsql.data.libraries import Libraries, Location, moved
from trialsql.errors import Problem, SpecError, TrialSQLError, did_you_mean
from trialsql.log import Log
from trialsql.result import Result
from trialsql.spec.loading import read_specs
from trialsql.spec.macro.forms import translate_forms
from trialsql.spec.model import parse, parse_valid_keys
from trialsql.spec.raw import RawSpec, fold_key
from trialsql.spec.study import Study, StudySettings
from trialsql.spec.titles import with_titles

SpecSource = str | PathLike[str] | Mapping[str, Any]
LibraryPaths = Mapping[str, Any]


class Session:
    """One engine for any number of specs, so that each dataset is read once."""

    def __init__(
        self,
        libraries: LibraryPaths | None = None,
        engine: object = None,
        *,
        memory: str | None = None,
        debug: bool = False,
        on_progress: Callable[[str], None] | None = None,
    ) -> None:
        self._given = locations(libraries or {}, Path())
        self.engine = open_engine(engine, memory=memory)
        self._debug = debug
        self._on_progress = on_progress
        self._studies: dict[Path, Study] = {}
        # It tells what a spec read, even if the spec then failed.
        self.last_run: Run | None = None

    def run(self, raw: RawSpec) -> Result:
        with self.validated(raw) as analysis:
            tables, document = analysis.results()
            result = Result(analysis.spec.id, tables, _script_head(analysis) + analysis.script(), analysis, document)
            if self.engine.keep_steps and (steps := self.engine.kept_steps()):
                analysis.files["debug.duckdb"] = steps
            for table in analysis.run.libraries.opened_tables():
                for note in table.dataset.notes if table.dataset else ():
                    analysis.run.log.note(f"{table}: {note}")
            return result

    def plan(self, raw: RawSpec) -> Plan:
        with self.validated(raw) as analysis:
            return analysis.plan()

    @contextmanager
    def validated(self, raw: RawSpec) -> Iterator[Analysis[Any]]:
        """The spec's analysis, ready to run. Its intermediate tables go when the block ends."""
        self.engine.transcript = []
        self.engine.keep_steps = self._debug or raw.debug
        try:
            analysis = self._set_up(raw)
            with analysis.run.checking():
                analysis.validate()
            analysis.run.stop_if_refused()
            yield analysis
        except TrialSQLError as error:
            raise type(error)(problem.at(raw.file) for problem in error.problems) from None
        finally:
            self.engine.clear()

    def _set_up(self, raw: RawSpec) -> Analysis[Any]:
        kind = fold_key(raw.get("kind") or "")
        if kind not in KINDS:
            cause = f"{raw.get('kind')} is not a kind of spec" if kind else "The key kind is missing"
            raise SpecError([*raw.problems, raw.locate(Problem(cause, did_you_mean(kind, KINDS)), ("kind",))])
        run, analysis = self.prepare(raw), analysis_class(kind)
        run.raw = with_defaults(with_titles(raw, run.study, run.log), run.study, analysis.model)
        spec, run.problems = parse_valid_keys(analysis.model, run.raw)
        if spec is None or (run.problems and raw.refuse_early):
            raise SpecError(run.problems)
        self.last_run = run
        return analysis(spec, run)

    def prepare(self, raw: RawSpec) -> Run:
        """A spec's study, libraries and log."""
        study, libraries = self._study(raw), self.libraries(raw)
        if raw.typed_values:
            raw.values |= raw.typed_values(libraries)
        return Run(raw, study, libraries, self.engine, Log([("NOTE", note) for note in raw.notes], self._on_progress))

    def libraries(self, raw: RawSpec) -> Libraries:
        named = self._study(raw).locations() | locations(raw.study.get("libraries", {}), raw.folder)
        return Libraries(moved(named, self._given), self.engine)

    def _study(self, raw: RawSpec) -> Study:
        if raw.folder not in self._studies:
            self._studies[raw.folder] = Study(raw.folder)
        return self._studies[raw.folder]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.engine.close()


def locations(libraries: LibraryPaths, base: Path) -> dict[str, Location]:
    """Libraries as study.yaml would give them: each a path, or a mapping with `path` and options."""
    settings = parse(StudySettings, RawSpec({"libraries": dict(libraries)})) if libraries else None
    return {name.lower(): entry.location(base) for name, entry in settings.libraries.items()} if settings else {}


def one_spec(spec: SpecSource, id: str | None = None) -> RawSpec:
    """The spec that a mapping or a file holds; of several in a file, the one with that id."""
    if isinstance(spec, Mapping):
        raw = RawSpec(dict(spec))
        translate_forms(raw)
        return raw
    found = read_specs(Path(spec))
    ids = [str(raw.get("id")) for raw in found.specs]
    if id is not None:
        if id not in ids:
            raise SpecError(f"It holds no spec with the id {id}", did_you_mean(id, ids), file=Path(spec))
        return found.specs[ids.index(id)]
    if not ids:
        raise SpecError("It holds nothing that trialsql runs", " ".join(found.skipped), file=Path(spec))
    if len(ids) > 1:
        raise SpecError(f"It holds {len(ids)} specs", f"Choose one by its id: {', '.join(ids)}.", file=Path(spec))
    return found.specs[0]


def _script_head(analysis: Analysis[Any]) -> str:
    examples = {table.library: table.name for table in analysis.run.libraries.opened_tables()}
    used = sorted(examples)
    command = " ".join(
        ["trialsql sql THIS_FILE", *(f"--lib {name}=FOLDER" for name in used), *analysis.run.replay_options]
    )
    title = " ".join([analysis.spec.id, *analysis.spec.title[:1]])
    # A library that was given by its path has a name that does not say which folder it is.
    which = ["Libraries: " + ", ".join(f"{name} has {examples[name]}" for name in used) + "."] if len(used) > 1 else []
    return "/* " + "\n   ".join(map(quoting.comment, [title, *which, f"To run it: {command}"])) + " */\n\n"
