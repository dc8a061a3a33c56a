"""Starts a study: study.yaml for the data that a folder holds, and the ready specs that fit it."""

import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from importlib.resources import files
from pathlib import Path

from trialsql.analyses.core.columns import Columns
from trialsql.analyses.core.scope import Scope
from trialsql.analyses.core.spec import TableSpec
from trialsql.data.libraries import Libraries, Library, Location
from trialsql.errors import SpecError, TrialSQLError
from trialsql.files import relative_path, write_files
from trialsql.runner import Session, one_spec
from trialsql.spec.discovery import STUDY_FILES
from trialsql.spec.raw import RawSpec
from trialsql.spec.study import Study
from trialsql.spec.yaml import flow_yaml
from trialsql.starter.ready import ready_specs

WAITING = "waiting"

# The dataset that tells what a library is.
_MARKS = {"adam": "adsl", "sdtm": "dm"}
# What a ready spec names, and what a study may have in its place.
_STAND_INS = {"adsl": {"TRTDURD": "TRTDUR"}, "adae": {"AEBODSYS": "AESOC"}, "admh": {"MHBODSYS": "MHSOC"}}
_HOUSE_STYLE = """\
style:
  small: true      # <0.1 and >99.9
  hundred: "100"
  case: sentence   # of terms; case_exceptions lists words to spell as given
  date: DDMONYYYY  # in listings
page:
  size: letter
  header: {right: "Page {page} of {pages}"}   # add left: [SPONSOR, PROTOCOL]
  footer: {left: "Source: {program}; data: {data}", right: "{datetime}"}
"""


@dataclass
class Started:
    """`waiting` holds the specs that cannot run yet, each with the reason."""

    written: list[Path] = field(default_factory=list)
    kept: list[Path] = field(default_factory=list)
    waiting: dict[Path, str] = field(default_factory=dict)


def start_study(data: Path, folder: Path) -> Started:
    """It never replaces a file, so it can be run again when more data arrives."""
    started = Started()
    with Session() as session:
        existing = [folder / name for name in STUDY_FILES if (folder / name).is_file()]
        if existing:
            started.kept += existing
        else:
            text = _study_text(_find_libraries(data, session), folder, session)
            started.written += write_files(folder, {STUDY_FILES[0]: text.encode()})
        libraries = Libraries(Study(folder).locations(), session.engine)
        if "adam" in libraries.locations:
            for name, text in _adam_specs(libraries["adam"], session):
                _add_spec(folder / "specs" / name, text, session, started)
        if "sdtm" in libraries.locations:
            for name, kind in (("check", "check"), ("csdrg", "guide")):
                _add(folder / "specs" / f"{name}.yaml", f"kind: {kind}\nid: {name}\nlibrary: sdtm\n", started)
    return started


def _find_libraries(data: Path, session: Session) -> dict[str, Path]:
    if not data.is_dir():
        raise SpecError("There is no such folder", "Name the folder that holds the study's datasets.", file=data)
    candidates = [data, *(path for depth in range(1, 5) for path in sorted(data.glob("/".join("*" * depth))))]
    found: dict[str, Path] = {}
    for path in (path for path in candidates if path.is_dir() and not path.name.startswith(".")):
        names = Libraries({"found": Location(str(path))}, session.engine)["found"].names
        for library, mark in _MARKS.items():
            if mark in names:
                found.setdefault(library, path)
    if not found:
        raise SpecError("Neither ADSL nor DM is in it or under it", "Name the study's data folder.", file=data)
    return found


def _study_text(libraries: dict[str, Path], folder: Path, session: Session) -> str:
    lines = ["libraries:", *(f"  {name}: {flow_yaml(relative_path(path, folder))}" for name, path in libraries.items())]
    if "adam" in libraries:
        arms = _arms(libraries["adam"], session)
        placebos = [arm for arm in arms if "placebo" in arm.lower()]
        lines.append(f"# The arm that tables compare the others with: one of {' '.join(', '.join(arms).split())}.")
        lines.append(f"control: {flow_yaml(placebos[0])}" if len(placebos) == 1 else "# control: NAME")
        lines.append("# To put the arms in another order in every table:")
        lines.append(f"# defaults: {{arms: {flow_yaml(arms)}}}")
    lines += ["# dictionaries: {MedDRA: VERSION, WHODrug: VERSION}", *_HOUSE_STYLE.splitlines()]
    return "".join(f"{line}\n" for line in lines)


def _arms(adam: Path, session: Session) -> list[str]:
    spec = TableSpec.model_validate({"kind": "table", "id": "arms", "data": "adam.adsl"})
    try:
        run = session.prepare(RawSpec({}, study={"libraries": {"adam": str(adam)}}))
        columns = Columns(spec, Scope(spec, run, counts_subjects=True))
        run.stop_if_refused()
        return columns.check()
    except TrialSQLError:
        return ["ADSL's arms"]


def _adam_specs(adam: Library, session: Session) -> Iterator[tuple[str, str]]:
    """The file name and the text of each ready spec."""
    stand_ins = {
        usual: other
        for dataset, pairs in _STAND_INS.items()
        for usual, other in pairs.items()
        if dataset in adam.names and usual not in adam.table(dataset) and other in adam.table(dataset)
    }
    for source in sorted(Path(str(files("trialsql.specs")), "fda").glob("*.yaml")):
        text = source.read_text(encoding="utf-8")
        yield source.name, re.sub(r"\w+", lambda word: stand_ins.get(word[0], word[0]), text)
    if "adsl" in adam.names:
        yield from ready_specs(adam, session.engine)


def _add_spec(target: Path, text: str, session: Session, started: Started) -> None:
    if not target.exists() and (fault := _first_fault(target, text, session)):
        target = target.parent / WAITING / target.name
        started.waiting[target] = fault
    _add(target, text, started)


def _first_fault(target: Path, text: str, session: Session) -> str | None:
    """Why the spec could not run, if it stood there."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            raw = one_spec(write_files(Path(scratch), {target.name: text.encode()})[0])
        with session.validated(replace(raw, file=target)):
            return None
    except TrialSQLError as error:
        return error.problems[0].cause


def _add(target: Path, text: str, started: Started) -> None:
    if target.exists():
        started.kept.append(target)
    else:
        started.written += write_files(target.parent, {target.name: text.encode()})
