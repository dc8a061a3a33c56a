"""Finds the spec files of a folder, without the libraries that reading them takes."""

import re
from pathlib import Path

from trialsql.errors import SpecError

STUDY_FILES = ("study.yaml", "study.yml")
# The other kinds of file may be data, so they run only when named.
_RUN_FROM_A_FOLDER = (".yaml", ".yml", ".sas")


def spec_files(path: Path) -> list[Path]:
    """The file itself, or the specs in a folder, by name."""
    if not path.is_dir():
        return [path]
    files = [
        file
        for file in sorted(path.iterdir(), key=_natural_order)
        if file.suffix.lower() in _RUN_FROM_A_FOLDER
        and file.name.lower() not in STUDY_FILES
        and not file.name.startswith(".")
    ]
    if not files:
        raise SpecError("The folder holds no .yaml or .sas specs", "Name a spec file or its folder.", file=path)
    return files


def _natural_order(file: Path) -> list[str]:
    """A sort key that puts t14.3.2 before t14.3.10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", file.stem.lower())]
