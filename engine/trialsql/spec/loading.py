"""Hands a spec file to its front end."""

import re
from importlib import import_module
from pathlib import Path

from trialsql.errors import SpecError, did_you_mean
from trialsql.files import read_text
from trialsql.spec.macro.forms import translate_forms
from trialsql.spec.raw import SpecFile

# Each module has read_specs(path) -> SpecFile.
FRONT_ENDS = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".sas": "macro.program",
    ".xml": "arm",
    ".json": "ars",
    ".xlsx": "sheet",
    ".csv": "sheet",
}
MAX_ARS_YAML_BYTES = 20_000_000
# One wrong heading is a fault in every row of a sheet, and reading the data again for each would take minutes.
_MAX_FULLY_CHECKED = 20


def read_specs(path: Path) -> SpecFile:
    if not path.is_file():
        beside = [file.name for file in path.parent.glob("*") if file.suffix.lower() in FRONT_ENDS]
        raise SpecError("There is no such file", did_you_mean(path.name, beside) if beside else "", file=path)
    if path.suffix.lower() not in FRONT_ENDS:
        raise SpecError("This is not a known kind of spec file", f"Use one of {', '.join(FRONT_ENDS)}.", file=path)
    front_end = FRONT_ENDS[path.suffix.lower()]
    if front_end == "yaml" and is_reporting_event(path):
        front_end = "ars"
    found: SpecFile = import_module(f"trialsql.spec.{front_end}").read_specs(path)
    for raw in found.specs:
        translate_forms(raw)
    for raw in found.specs[_MAX_FULLY_CHECKED:]:
        raw.refuse_early = True
    return found


def is_reporting_event(path: Path) -> bool:
    """Whether the file is ARS: any JSON, or YAML that has `analyses` and no `kind` among its outermost keys."""
    if FRONT_ENDS.get(path.suffix.lower()) != "yaml":
        return path.suffix.lower() == ".json"
    if path.stat().st_size > MAX_ARS_YAML_BYTES:
        return False
    keys = set(re.findall(r"""(?m)^["']?(\w+)["']?\s*:""", read_text(path, most_bytes=MAX_ARS_YAML_BYTES).lower()))
    return "analyses" in keys and "kind" not in keys
