"""An output folder, whose manifest, logs and index always say which of its files are stale."""

import os
import re
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from trialsql.errors import DataError, OutputError
from trialsql.files import refuse_to_replace, relative_path, write_files
from trialsql.fingerprints import ABSENT, LISTING, TREE, fingerprint, hash_of
from trialsql.manifest import (
    INDEX,
    MANIFEST,
    Manifest,
    ManifestEntry,
    SpecFileEntry,
    Status,
    read_manifest,
    unrecorded_outputs,
)
from trialsql.version import VERSION

# No update of a manifest takes this long, so an older lock was left by a process that was killed.
_LOCK_SECONDS = 10


@dataclass
class Outputs:
    """A result's files, not yet written. The paths in `entry` are absolute, and it lists no files yet."""

    entry: ManifestEntry
    contents: dict[str, bytes]


class OutputFolder:
    """A folder of outputs, with the manifest that says which are current.

    Changes are gathered in `manifest`, and `save` merges them with those that other processes have made.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._real = path.resolve()
        self.manifest = self._read()
        self._changed: set[str] = set()
        self._new_sources: dict[str, SpecFileEntry] = {}
        self._inputs_read: set[str] = set()

    @property
    def entries(self) -> dict[str, ManifestEntry]:
        return self.manifest.entries

    def relative(self, path: Path | str) -> str:
        """A path as the manifest has it."""
        return relative_path(Path(path), self.path)

    def relative_input(self, name: str) -> str:
        """The same for an input. Links are kept, since one such as `current` may lead to another data cut tomorrow."""
        ending = next((ending for ending in (TREE, LISTING) if name.endswith(ending)), "")
        path = name.removesuffix(ending) or "/"
        with suppress(ValueError):  # On Windows, no relative path leads to another drive.
            if Path(os.path.normpath(path)).resolve() == Path(path).resolve():
                return Path(os.path.relpath(path, self._real)).as_posix() + ending
        return Path(path).absolute().as_posix() + ending

    def absolute(self, name: str) -> str:
        return Path(name if Path(name).is_absolute() else os.path.normpath(self._real / name)).as_posix()

    def store(self, outputs: Outputs, also_current: Collection[str] = ()) -> ManifestEntry:
        """Write all the files or none. Those of earlier runs stay, as leftovers unless they are `also_current`."""
        given = outputs.entry
        inputs = [Path(name) for name in (given.spec, *given.inputs) if name and not name.endswith((TREE, LISTING))]
        for name in outputs.contents:
            if name.casefold() == INDEX:
                remedy = "Give the spec another id, or another name under the key file."
                raise OutputError("This output would replace the index", remedy, file=self.path / name)
            refuse_to_replace(self.path / name, inputs, "Choose another folder.")
        entry = replace(given, spec=given.spec and self.relative(given.spec), alerts=list(given.alerts))
        entry.inputs = {self.relative_input(name): value for name, value in given.inputs.items()}
        entry.files = {name: hash_of(content) for name, content in outputs.contents.items()}
        earlier = self._predecessors(entry)
        for other in earlier:
            if self.has_its_own_spec(other, entry):
                entry.alerts.append(["WARNING", f"It replaces {other.id}, which is from {self.absolute(other.spec)}."])
        write_files(self.path, outputs.contents)
        for other in earlier:
            entry.files = {name: value for name, value in other.files.items() if name in also_current} | entry.files
            entry.leftovers = [*entry.leftovers, *(name for name in other.all_files if self._is_left(name, entry))]
            self.drop(other)
        self._inputs_read |= {name for name in entry.inputs if not name.endswith(LISTING)}
        return self.put(entry)

    def put(self, entry: ManifestEntry) -> ManifestEntry:
        self.entries[entry.key] = entry
        self._changed.add(entry.key)
        return entry

    def drop(self, entry: ManifestEntry) -> None:
        self.entries.pop(entry.key, None)
        self._changed.add(entry.key)

    def mark(self, entry: ManifestEntry, status: Status, errors: Collection[str] = ()) -> ManifestEntry:
        """Set an output's status. If the folder has it already, its files are kept."""
        known = self.entries.get(entry.key, entry)
        return self.put(replace(known, id=entry.id, spec=entry.spec, status=status, errors=list(errors), alerts=[]))

    def note_source(self, spec: str, source: SpecFileEntry) -> None:
        self.manifest.sources[spec] = self._new_sources[spec] = source

    def is_current(self, entry: ManifestEntry, settings: str) -> bool:
        """Whether its files are as they were written, by this version with these settings from today's inputs."""
        if (entry.status, entry.trialsql, entry.settings) != ("written", VERSION, settings):
            return False
        recorded = entry.files | entry.inputs
        if entry.name:
            # The head of a log is rewritten whenever its output turns stale or a leftover goes.
            recorded.pop(entry.log, None)
            if not (self.path / entry.log).is_file():
                return False
        return all(fingerprint(self.absolute(name)) == value for name, value in recorded.items())

    def save(self, *, index: bool = False) -> None:
        """Bring the manifest, the logs and any index up to date. A folder that does not exist is not made."""
        if not self.path.is_dir():
            return
        with _locked(self.path):
            stored = self._read() if (self.path / MANIFEST).exists() else self.manifest
            others = {key: entry for key, entry in stored.entries.items() if key not in self._changed}
            ours = {key: self.entries[key] for key in self._changed if key in self.entries}
            self.manifest = Manifest(others | ours, stored.sources | self._new_sources)
            self._changed, self._new_sources = set(), {}
            self._review()
            contents = {MANIFEST: self.manifest.content()}
            is_new = _content(self.path / MANIFEST) != contents[MANIFEST]
            has_index = b"<h1>Outputs</h1>" in _content(self.path / INDEX)
            if not is_new and (has_index or not index):
                contents = {}
            elif index or has_index:
                from trialsql.report.index import render_index

                contents[INDEX] = render_index(self.manifest.in_order())
            # One by one, so that an index or log that is locked cannot keep the manifest from telling the truth.
            for name, content in (contents | dict(self._logs_to_correct())).items():
                write_files(self.path, {name: content})

    def _read(self) -> Manifest:
        try:
            return read_manifest(self.path) or unrecorded_outputs(self.path)
        except DataError:
            return unrecorded_outputs(self.path)

    def _predecessors(self, entry: ManifestEntry) -> list[ManifestEntry]:
        """The entries that this one takes the place of: that of its id, and any whose files it overwrites."""
        names = {name.casefold() for name in entry.files}
        return [
            other
            for key, other in self.entries.items()
            if key == entry.key or other.name.casefold() == entry.name.casefold() or other.id.casefold() in names
        ]

    def has_its_own_spec(self, other: ManifestEntry, entry: ManifestEntry) -> bool:
        """Whether `other` comes from a different spec than `entry`, and one that would still write it."""
        if other.status != "written" or other.spec in ("", entry.spec) or other.spec_hash == entry.spec_hash:
            return False
        source = self.manifest.sources.get(other.spec)
        return fingerprint(self.absolute(other.spec)) == (source.hash if source else other.spec_hash)

    def _is_left(self, name: str, entry: ManifestEntry) -> bool:
        """Where case is ignored, an old name may be the file that was just written."""
        path = self.path / name
        twins = (self.path / new for new in entry.files if new.casefold() == name.casefold())
        return path.exists() and name not in entry.leftovers and not any(map(path.samefile, twins))

    def _review(self) -> None:
        """Forget what was deleted, and find the outputs that have lost their spec or been overtaken by new data."""
        now = {name: fingerprint(self.absolute(name)) for name in self._inputs_read}
        specs = {*self.manifest.sources, *(entry.spec for entry in self.entries.values() if entry.spec)}
        gone = {spec for spec in specs if not Path(self.absolute(spec)).is_file()}
        self.manifest.sources = {spec: source for spec, source in self.manifest.sources.items() if spec not in gone}
        for entry in self.manifest.in_order():
            entry.leftovers = [name for name in entry.leftovers if (self.path / name).exists()]
            if entry.spec in gone:
                entry.status, entry.errors = "orphaned", []
            elif entry.status == "written" and self._is_overtaken(entry, now):
                entry.status = "outdated"
            if entry.status != "written":
                entry.files = {name: value for name, value in entry.files.items() if (self.path / name).exists()}
                if not (entry.all_files or entry.is_awaited):
                    del self.entries[entry.key]

    def _is_overtaken(self, entry: ManifestEntry, now: dict[str, str]) -> bool:
        for key, version in entry.parts.items():
            part = self.entries.get(key)
            # An unfinished part is being run again, and may well come out the same.
            if not part or part.version != version or part.status not in ("written", "unfinished"):
                return True
        return any(now.get(name, value) not in (value, ABSENT) for name, value in entry.inputs.items())

    def _logs_to_correct(self) -> Iterator[tuple[str, bytes]]:
        """A log starts with why its output is stale, if it is. The log of the run that wrote the files follows."""
        for entry in self.entries.values():
            old = _content(self.path / entry.log) if entry.log in entry.files else b""
            if start := re.search(rb"(?m)^RUN: ", old):
                lines = [f"ERROR: {error}" for error in entry.errors]
                lines += [f"WARNING: {entry.staleness}"] if entry.staleness else []
                new = "".join(f"{line}\n" for line in lines).encode(errors="replace") + old[start.start() :]
                if new != old:
                    yield entry.log, new


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep out other processes that write to the folder. Where no lock can be made, no manifest can be either."""
    lock = folder / ".trialsql-lock"
    deadline = time.monotonic() + _LOCK_SECONDS
    while time.monotonic() < deadline:
        try:
            lock.touch(exist_ok=False)
            break
        except FileExistsError:
            time.sleep(0.02)
        except OSError:
            break
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()
