"""Hands a spec file to its front end."""

from importlib import import_module
from pathlib import Path

from trialsql.errors import SpecError, did_you_mean
from trialsql.spec.raw import SpecFile

# Each module has read_specs(path) -> SpecFile.
FRONT_ENDS = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".sas": "macro",
    ".xml": "arm",
    ".json": "ars",
    ".xlsx": "sheet",
    ".csv": "sheet",
}


def read_specs(path: Path) -> SpecFile:
    if not path.is_file():
        beside = [file.name for file in path.parent.glob("*") if file.suffix.lower() in FRONT_ENDS]
        raise SpecError("There is no such file", did_you_mean(path.name, beside) if beside else "", file=path)
    if path.suffix.lower() not in FRONT_ENDS:
        raise SpecError("This is not a known kind of spec file", f"Use one of {', '.join(FRONT_ENDS)}.", file=path)
    found: SpecFile = import_module(f"trialsql.spec.{FRONT_ENDS[path.suffix.lower()]}").read_specs(path)
    return found
