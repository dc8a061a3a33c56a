"""A spec as a front end hands it over: plain values, and where each was written."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from trialsql.data.libraries import Libraries
from trialsql.errors import Problem

KeyPath = tuple[str | int, ...]


@dataclass
class RawSpec:
    """A spec's values before they are validated.

    `places` maps a path of lower-case keys and list positions to a line, or to words such as "row 4".
    `study` holds what the spec's own file adds to study.yaml, such as a SAS program's libnames and formats.
    `problems` holds faults that the front end found; they are reported with the spec's other faults.
    `key_names` holds what the file calls our keys, for messages.
    `typed_values` gives those values again that depend on the datasets' types, once the libraries are known.
    `is_complete` says that its file defines the results in full, so that study.yaml's defaults and its formats
    for arms and subgroups do not apply.
    `lacking` names any data that it needs and that the libraries do not have. If it has one, a batch skips it then.
    `included` lists the other files that the front end read for it.
    `refuse_early` says that if some keys are faulty, the others are not checked against the data.
    """

    values: dict[str, Any]
    file: Path | None = None
    places: dict[KeyPath, int | str] = field(default_factory=dict)
    study: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    key_names: dict[str, str] = field(default_factory=dict)
    typed_values: Callable[[Libraries], dict[str, Any]] | None = None
    debug: bool = False
    included: list[Path] = field(default_factory=list)
    is_complete: bool = False
    lacking: Callable[[Libraries], str | None] | None = None
    refuse_early: bool = False

    @property
    def folder(self) -> Path:
        """What the spec's relative paths start from."""
        return self.file.parent if self.file else Path()

    def get(self, key: str) -> Any:
        return next((value for name, value in self.values.items() if fold_key(name) == key), None)

    def locate(self, problem: Problem, path: KeyPath = ()) -> Problem:
        """`problem` at the deepest part of `path` whose place is known."""
        known: KeyPath = ()
        for part in path:
            deeper = (*known, fold_key(part) if isinstance(part, str) else part)
            if deeper in self.places:
                known = deeper
        return problem.at(self.file or "spec", self.places.get(known))


@dataclass
class SpecFile:
    """What one file yields. `skipped` names what it describes that trialsql does not run, and why."""

    specs: list[RawSpec]
    skipped: list[str] = field(default_factory=list)


def fold_key(key: object) -> str:
    """A spec key in its canonical spelling."""
    return str(key).strip().lower().replace(" ", "_").replace("-", "_")
