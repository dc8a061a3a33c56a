"""What a run was made from: the versions, the spec and the inputs."""

import platform
from contextlib import suppress
from pathlib import Path

import duckdb
import pyarrow
import sqlglot

from trialsql.analyses.base import Run
from trialsql.errors import TrialSQLError
from trialsql.fingerprints import LISTING, TREE, file_hash
from trialsql.log import run_time
from trialsql.spec.discovery import STUDY_FILES
from trialsql.spec.raw import RawSpec
from trialsql.spec.study import Study
from trialsql.spec.titles import titles_file
from trialsql.version import VERSION


def input_files(run: Run) -> list[Path]:
    datasets = [table.dataset.path for table in run.libraries.opened_tables() if table.dataset]
    paths = [run.raw.file, *run.raw.included, run.study.file, titles_file(run.study), *datasets, *run.inputs]
    return [path for path in dict.fromkeys(paths) if path and path.is_file()]


def dependencies(run: Run) -> list[str]:
    """All that could change a run's outputs, apart from its spec, by the names that `fingerprint` takes."""
    names = _study_dependencies(run.raw, run.study)
    for path in (*input_files(run), *run.inputs):
        if path != run.raw.file:
            names.append(_name(path) + (TREE if path.is_dir() else ""))
    # A dataset that appears in a library can take the place of another, or add to a check.
    folders = [Path(place.path) for place in run.libraries.locations.values() if place.schema is None]
    names += [_name(folder) + LISTING for folder in folders if not folder.is_file()]
    return sorted(set(names))


def early_dependencies(raw: RawSpec) -> list[str]:
    """The same for a spec that failed before it reached any data."""
    study = None
    with suppress(TrialSQLError):
        study = Study(raw.folder)
    return _study_dependencies(raw, study)


def versions() -> str:
    return (
        f"trialsql {VERSION}, Python {platform.python_version()}, duckdb {duckdb.__version__}, "
        f"pyarrow {pyarrow.__version__}, sqlglot {vars(sqlglot)['__version__']}"
    )


def record(run: Run) -> str:
    """The head of a run's log."""
    lines = [f"RUN: {run_time().isoformat()} on {run.engine.dialect}", f"VERSIONS: {versions()}"]
    lines += [f"INPUT: sha256 {file_hash(path)} {path.name}" for path in input_files(run)]
    return "".join(f"{line}\n" for line in lines)


def _study_dependencies(raw: RawSpec, study: Study | None) -> list[str]:
    """What a run depends on through study.yaml.

    Among them is each place where a new study.yaml would be found before the present one.
    """
    paths = [*raw.included, study and titles_file(study)]
    folder = raw.folder.resolve()
    for place in (folder, *folder.parents):
        paths += [place / name for name in STUDY_FILES]
        if any((place / name).is_file() for name in STUDY_FILES):
            break
    return [_name(path) for path in paths if path]


def _name(path: Path) -> str:
    return path.absolute().as_posix()
