"""The record that an output folder keeps of each output: its status, what it was made from, and its files."""

import json
import re
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

from trialsql.errors import DataError
from trialsql.files import file_stem
from trialsql.fingerprints import hash_of
from trialsql.phrases import listed

MANIFEST = ".trialsql-manifest.json"
INDEX = "index.html"

Status = Literal["written", "failed", "unfinished", "orphaned", "outdated"]
_REASONS = {
    "failed": "its last run failed",
    "unfinished": "its last run did not finish",
    "orphaned": "its spec was deleted or now has another id",
    "outdated": "what it was made from has changed",
}
# What follows an output's name in the names of its files.
_ENDINGS = re.compile(r"rtf|html|(?:intext\.)?docx|pdf|xlsx|sql|log|[a-z]\w*\.(csv|png|svg|duckdb)")
_INPUT = re.compile(r"(?m)^INPUT: \S+ \S+ (.*)")


@dataclass
class ManifestEntry:
    """One output. Paths are relative to the folder, and each comes with its SHA-256.

    `name` is what its files start with. `leftovers` are files of an earlier run that the last one did not rewrite.
    `settings` is a hash of the command's options. A file that covers a whole run has its outputs' versions in `parts`.
    """

    id: str
    name: str = ""
    status: Status = "written"
    titles: list[str] = field(default_factory=list)
    trialsql: str = ""
    settings: str = ""
    spec: str = ""
    spec_hash: str = ""
    inputs: dict[str, str] = field(default_factory=dict)
    parts: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    leftovers: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    alerts: list[list[str]] = field(default_factory=list)
    found_errors: bool = False

    @property
    def key(self) -> str:
        """An output goes by its id, as a file system that ignores case would see it. Anything else goes by its path."""
        return id_key(self.id) if self.name else f"./{self.id}"

    @property
    def log(self) -> str:
        return f"{file_stem(self.name)}.log"

    @property
    def version(self) -> str:
        """A hash of all that decides its content."""
        return hash_of([self.trialsql, self.spec_hash, self.inputs])

    @property
    def is_awaited(self) -> bool:
        """Whether it has a spec that has yet to run to the end."""
        return bool(self.spec) and self.status in ("failed", "unfinished")

    @property
    def all_files(self) -> list[str]:
        return [*self.files, *self.leftovers]

    @property
    def stale_files(self) -> list[str]:
        return self.leftovers if self.status == "written" else self.all_files

    @property
    def staleness(self) -> str:
        """A sentence on which of its files are stale and why; empty if all is well."""
        if self.status == "written":
            cause = f"The last run did not rewrite these files, which are stale: {listed(self.leftovers)}."
            return cause if self.leftovers else ""
        if not self.all_files:
            return f"It has no files, as {_REASONS[self.status]}."
        return f"It is stale, as {_REASONS[self.status]}. From an earlier run: {listed(self.all_files)}."


@dataclass
class SpecFileEntry:
    """What a spec file yielded when it had this hash, so that it need not be parsed to learn that nothing changed."""

    hash: str
    keys: list[str]
    skipped: list[str]


@dataclass
class Manifest:
    """The record of an output folder: its outputs, and the spec files that made them."""

    entries: dict[str, ManifestEntry] = field(default_factory=dict)
    sources: dict[str, SpecFileEntry] = field(default_factory=dict)

    def content(self) -> bytes:
        outputs = [{key: value for key, value in vars(entry).items() if value} for entry in self.in_order()]
        sources = {path: vars(self.sources[path]) for path in sorted(self.sources)}
        return f"{json.dumps({'outputs': outputs, 'sources': sources}, indent=1)}\n".encode()

    def in_order(self) -> list[ManifestEntry]:
        """Outputs by table number, and then the rest."""
        return sorted(self.entries.values(), key=lambda entry: (not entry.name, number_order(entry.id), entry.key))


def id_key(identifier: str) -> str:
    return file_stem(identifier).casefold()


def number_order(identifier: str) -> tuple[bool, list[tuple[int, str]]]:
    """A sort key by the number alone: 14.3.1.2 comes before 14.3.1.10, and an id with no number after both."""
    number = re.sub(r"^\D*", "", identifier.casefold())
    parts = re.findall(r"\d+|[^\W\d_]+", number)
    return not parts, [(int(part[:30]), "") if part.isdecimal() else (-1, part) for part in parts]


def is_file_of(name: str, file: str) -> bool:
    """Whether an output of that name could write that file."""
    start = f"{name.casefold()}."
    return file.casefold().startswith(start) and bool(_ENDINGS.fullmatch(file.casefold().removeprefix(start)))


def read_manifest(folder: Path) -> Manifest | None:
    """A folder's manifest, or None if it has none, as with outputs of the first release."""
    path = folder / MANIFEST
    try:
        stored = json.loads(path.read_bytes())
        entries = [_entry(values) for values in stored["outputs"]]
        sources = {spec: SpecFileEntry(**values) for spec, values in stored["sources"].items()}
        return Manifest({entry.key: entry for entry in entries}, sources)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        raise DataError("This manifest cannot be read", "Run the specs again.", file=path) from None


def unrecorded_outputs(folder: Path) -> Manifest:
    """The outputs of a folder that has no manifest, known by their logs."""
    try:
        names = sorted(file.name for file in folder.iterdir())
    except OSError:
        return Manifest()
    entries = []
    for log in (name for name in names if name.endswith(".log")):
        if head := _log_head(folder / log):
            name = log.removesuffix(".log")
            # An input, such as a check's explanations, may be named like an output.
            inputs = _INPUT.findall(head)
            own = (file for file in names if file.startswith(name) and is_file_of(name, file))
            files = {file: "" for file in own if file not in inputs}
            entries.append(
                ManifestEntry(name, name, "written" if head.startswith("RUN: ") else "outdated", files=files)
            )
    return Manifest({entry.key: entry for entry in entries})


def logged_spec(folder: Path, entry: ManifestEntry) -> str:
    """The name of the spec file of an output that has only its log to tell. It is the first input."""
    return next(iter(_INPUT.findall(_log_head(folder / entry.log))), "")


def _log_head(path: Path) -> str:
    """The start of a log, or nothing if it is not one of ours."""
    try:
        with path.open("rb") as stream:
            head = stream.read(65_536).decode(errors="replace")
    except OSError:
        return ""
    return head if "\nVERSIONS: trialsql " in head else ""


def _entry(values: dict[str, Any]) -> ManifestEntry:
    blank = ManifestEntry("")
    known = {each.name: values[each.name] for each in fields(ManifestEntry) if each.name in values}
    if any(type(value) is not type(getattr(blank, key)) for key, value in known.items()):
        raise TypeError
    if known.get("status") not in ("written", *_REASONS):
        raise ValueError
    return ManifestEntry(**known)
