"""Keeps what never changes between runs: compiled templates, parsed rules, standards and terminology.

An entry is named by a hash of all that it was made from, and starts with a checksum. One that is missing, damaged or
cannot be written only costs time. No record of a study is kept.
"""

import hashlib
import json
import os
import secrets
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar

import jinja2
import pyarrow as pa
from jinja2.bccache import Bucket, BytecodeCache

from trialsql.version import VERSION

_MAX_AGE_SECONDS = 30 * 24 * 3600
_SUFFIX = ".entry"
_CHECKSUM_BYTES = 32
_Value = TypeVar("_Value")


def cached(name: str, sources: Iterable[object], compute: Callable[[], _Value]) -> _Value:
    """What `compute` gives, from the cache if it was made from the same sources by the same code.

    A source is a Path, which stands for the file's name and content, or a value with a faithful repr.
    The result must be what JSON can state, and may have Arrow tables anywhere in it.
    """
    sources = list(sources)
    key = _key(name, sources)
    if key and (content := _read(key)):
        kept: _Value = _decode(content)
        return kept
    value = compute()
    # A file may have been saved again while it was read.
    if key and key == _key(name, sources):
        _write(key, _encode(value))
    return value


class TemplateCache(BytecodeCache):
    """Compiled templates. Jinja checks each entry against its template's source."""

    def __init__(self, family: str) -> None:
        self._prefix = f"{family}-{VERSION}-{jinja2.__version__}-{sys.implementation.cache_tag}"

    def load_bytecode(self, bucket: Bucket) -> None:
        if content := _read(f"{self._prefix}-{bucket.key}"):
            bucket.bytecode_from_string(content)

    def dump_bytecode(self, bucket: Bucket) -> None:
        _write(f"{self._prefix}-{bucket.key}", bucket.bytecode_to_string())


def _folder() -> Path | None:
    """The cache's folder. None if the cache is turned off, or if another user could have written to it."""
    chosen = os.environ.get("TRIALSQL_CACHE", "")
    if chosen.lower() == "off":
        return None
    try:
        folder = Path(chosen) if chosen else _users_caches() / "trialsql"
        if not folder.is_dir():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    if sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        return None
    return folder


def _users_caches() -> Path:
    if named := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(named)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


def _key(name: str, sources: Iterable[object]) -> str | None:
    """An entry's name, from a hash of its sources.

    None if a source is not a file that can be read; whatever computes the entry then explains that.
    """
    digest = hashlib.sha256(_code_digest())
    for source in sources:
        if isinstance(source, Path):
            try:
                if not source.is_file():
                    return None
                with source.open("rb") as stream:
                    source = (source.name, hashlib.file_digest(stream, "sha256").hexdigest())
            except OSError:
                return None
        digest.update(f"{source!a}\n".encode())
    return f"{name}-{digest.hexdigest()}"


@cache
def _code_digest() -> bytes:
    """A hash of the libraries' versions and of trialsql's code, which can change without a new version."""
    from importlib.metadata import version

    digest = hashlib.sha256(" ".join(map(version, ("duckdb", "pyarrow", "sqlglot", "python-calamine"))).encode())
    for package, pattern in (("trialsql", "*.py"), ("trialsql.sql", "*.sql")):
        for path in sorted(Path(str(files(package))).rglob(pattern), key=str):
            with suppress(OSError):
                digest.update(path.read_bytes())
    return digest.digest()


def _read(key: str) -> bytes | None:
    if not (folder := _folder()):
        return None
    try:
        stored = (folder / f"{key}{_SUFFIX}").read_bytes()
    except OSError:
        return None
    content = stored[_CHECKSUM_BYTES:]
    return content if stored[:_CHECKSUM_BYTES] == _checksum(key, content) else None


def _write(key: str, content: bytes) -> None:
    if not (folder := _folder()):
        return
    _remove_old_entries(folder)
    scratch = folder / f"{secrets.token_hex(8)}{_SUFFIX}"
    try:
        scratch.write_bytes(_checksum(key, content) + content)
        scratch.replace(folder / f"{key}{_SUFFIX}")
    except OSError:
        with suppress(OSError):
            scratch.unlink()


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


@cache
def _remove_old_entries(folder: Path) -> None:
    oldest = time.time() - _MAX_AGE_SECONDS
    for path in folder.glob(f"*{_SUFFIX}"):
        with suppress(OSError):
            if path.stat().st_mtime < oldest:
                path.unlink()


def _encode(value: object) -> bytes:
    """A line of JSON, and then each table as an Arrow stream."""
    streams = pa.BufferOutputStream()

    def place_of(table: pa.Table) -> dict[str, int]:
        start = streams.tell()
        with pa.ipc.new_stream(streams, table.schema) as writer:
            writer.write_table(table)
        return {"$table": start}

    return json.dumps(value, default=place_of).encode() + b"\n" + bytes(streams.getvalue())


def _decode(content: bytes) -> Any:
    line, _, streams = content.partition(b"\n")

    def with_tables(mapping: dict[str, Any]) -> Any:
        return pa.ipc.open_stream(streams[mapping["$table"] :]).read_all() if "$table" in mapping else mapping

    return json.loads(line, object_hook=with_tables if streams else None)
