"""What `trialsql run` was asked to do."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trialsql.fingerprints import hash_of
from trialsql.output_folder import OutputFolder


@dataclass(frozen=True)
class RunRequest:
    """What the user asked `trialsql run` to do."""

    paths: tuple[Path, ...]
    libraries: dict[str, str]
    out: Path
    formats: str | None
    joined: Path | None
    drilldown: bool
    arm: Path | None
    define: Path | None
    define_version: str | None
    ars: Path | None
    engine: str | None
    memory: str | None
    debug: bool
    strict: bool
    changed: bool
    jobs: int | None

    @property
    def packages(self) -> dict[str, Path]:
        """The files that cover the whole run, by what the console calls them."""
        asked = {"Joined": self.joined, "ARM": self.arm, "ARS": self.ars}
        return {what: path for what, path in asked.items() if path}

    @property
    def session_options(self) -> dict[str, Any]:
        return {"libraries": self.libraries, "engine": self.engine, "memory": self.memory, "debug": self.debug}

    def settings(self, folder: OutputFolder) -> str:
        """A hash of the options that change what a spec writes."""
        libraries = sorted((name, folder.relative_input(path)) for name, path in self.libraries.items())
        formats = self.formats and sorted(name.strip() for name in self.formats.lower().split(","))
        fixed_time = os.environ.get("SOURCE_DATE_EPOCH")
        return hash_of([libraries, formats, self.drilldown, self.debug, bool(self.engine), fixed_time])
