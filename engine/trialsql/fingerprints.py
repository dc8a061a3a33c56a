"""Hashes that tell whether what an output was made from has changed.

An input is named by text. A plain path is a file, which may be absent. A path that ends in LISTING stands for the
names of a library's files, and one that ends in TREE for everything under a folder.
"""

import hashlib
import json
import time
from functools import cache
from pathlib import Path

LISTING = "/*"
TREE = "/**"
ABSENT = "absent"
# Recorded in place of a hash, since nobody knows which version was read. No content matches it.
UNSETTLED = "changed during the run"

# Specs and reports may lie among datasets without being any part of the library.
_NOT_DATA = (".yaml", ".yml", ".sas", ".sql", ".log", ".rtf", ".docx", ".html", ".png", ".svg", ".part", ".swp", ".tmp")


def fingerprint(name: str) -> str:
    """The SHA-256 of an input as it is now, or ABSENT."""
    try:
        if name.endswith(TREE):
            folder = Path(name.removesuffix(TREE))
            return hash_of({file.relative_to(folder).as_posix(): file_hash(file) for file in _files(name)})
        if name.endswith(LISTING):
            return hash_of([file.name for file in _files(name)])
        return file_hash(Path(name))
    except OSError:
        return ABSENT


def stamp(name: str) -> object:
    """A value that changes when an input is saved. It reads no content, so it is quick and proves nothing."""
    try:
        if name.endswith(LISTING):
            return _files(name)
        return [(file, _file_stamp(file)) for file in _files(name)]
    except OSError:
        return ABSENT


def was_saved_since(name: str, nanoseconds: int) -> bool:
    try:
        statuses = [] if name.endswith(LISTING) else [file.stat() for file in _files(name)]
    except OSError:
        return False
    now = time.time_ns()
    return any(
        nanoseconds < moment <= now for status in statuses for moment in (status.st_mtime_ns, status.st_ctime_ns)
    )


def hash_of(value: object) -> str:
    """The SHA-256 of bytes, or of plain values."""
    return hashlib.sha256(value if isinstance(value, bytes) else json.dumps(value).encode()).hexdigest()


def file_hash(path: Path) -> str:
    return _file_hash(path.resolve(), _file_stamp(path))


def forget_hashes() -> None:
    """Read each file again when its hash is next needed. A copy can keep the size and times of what it replaces."""
    _file_hash.cache_clear()


@cache
def _file_hash(path: Path, unchanged: tuple[int, ...]) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _file_stamp(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def _files(name: str) -> list[Path]:
    if name.endswith(TREE):
        found = list(Path(name.removesuffix(TREE)).rglob("*"))
    elif name.endswith(LISTING):
        found = [file for file in Path(name.removesuffix(LISTING)).iterdir() if file.suffix.lower() not in _NOT_DATA]
    else:
        return [Path(name)]
    visible = (file for file in found if not file.name.startswith((".", "~$")) and not file.name.endswith("~"))
    return sorted(file for file in visible if file.is_file())
