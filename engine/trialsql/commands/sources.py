"""Reads the spec files of a batch, and tells the manifest what each one yields today."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import click

from trialsql.commands.batch import plan, show_problems
from trialsql.commands.request import RunRequest
from trialsql.commands.tasks import Task
from trialsql.errors import Problem, TrialSQLError, problems_of
from trialsql.fingerprints import fingerprint, hash_of
from trialsql.manifest import ManifestEntry, SpecFileEntry, logged_spec, number_order
from trialsql.output_folder import OutputFolder
from trialsql.spec.discovery import spec_files

if TYPE_CHECKING:
    from trialsql.spec.raw import SpecFile


@dataclass
class BatchFiles:
    """The spec files of a batch.

    `hashes` has each spec file's hash from before it was read. `unread` has the faults of those that were not.
    """

    hashes: dict[Path, str] = field(default_factory=dict)
    unread: dict[Path, list[Problem]] = field(default_factory=dict)


def find_sources(paths: Sequence[Path]) -> BatchFiles:
    sources = BatchFiles()
    files: dict[Path, Path] = {}
    for path in paths:
        try:
            files |= {file.resolve(): file for file in spec_files(path)}
        except Exception as error:
            sources.unread[path] = problems_of(error, path)
    sources.hashes = {file: fingerprint(str(file)) for file in files.values()}
    return sources


def current_entries(sources: BatchFiles, folder: OutputFolder, settings: str) -> list[ManifestEntry] | None:
    """The batch's outputs if the manifest shows that none needs to run, or else None. It parses no spec."""
    entries = []
    for file, value in sources.hashes.items():
        spec = folder.relative(file)
        source = folder.manifest.sources.get(spec)
        if not source or source.hash != value:
            return None
        for key in source.keys:
            entry = folder.entries.get(key)
            if not entry or entry.spec != spec or not folder.is_current(entry, settings):
                return None
            entries.append(entry)
    return sorted(entries, key=lambda entry: number_order(entry.id)) if entries and not sources.unread else None


def read_tasks(sources: BatchFiles, request: RunRequest, folder: OutputFolder) -> list[Task]:
    from trialsql.spec.loading import read_specs
    from trialsql.spec.raw import fold_key

    found = {}
    for file in sources.hashes:
        try:
            found[file] = read_specs(file)
        except Exception as error:
            sources.unread[file] = problems_of(error, file)
    for problems in sources.unread.values():
        show_problems(problems)
    incomplete = [file for file, each in found.items() if _skip_without_data(each, request)]
    specs = [raw for each in found.values() for raw in each.specs]
    for raw in specs:
        if request.drilldown and fold_key(raw.get("kind")) == "occurrence":
            raw.values = {key: value for key, value in raw.values.items() if fold_key(key) != "drilldown"}
            raw.values["drilldown"] = True
    tasks = plan(specs, folder, request.formats)
    by_spec = {id(task.raw): task for task in tasks}
    settings = request.settings(folder)
    for file, each in found.items():
        own = [by_spec[id(raw)] for raw in each.specs]
        for task in own:
            task.entry.settings = settings
            task.entry.spec_hash = (len(own) > 1 and _hash_of_values(task)) or sources.hashes[file]
        # No output records what a program of formats includes, so such a program is read every time.
        is_settled = bool(own) or b"%inc" not in file.read_bytes().lower()
        # Nor does any record the data that a skipped spec waits for.
        is_settled &= file not in incomplete
        source = SpecFileEntry(
            sources.hashes[file] if is_settled else "", [task.entry.key for task in own], each.skipped
        )
        folder.note_source(folder.relative(file), source)
        show_skipped(source)
    return tasks


def _skip_without_data(found: SpecFile, request: RunRequest) -> bool:
    """Move to `skipped` the specs that may be left out for lack of data, and are. Returns whether there were any."""
    from trialsql.runner import Session

    if not any(raw.lacking for raw in found.specs):
        return False
    reasons = {}
    with Session(request.session_options["libraries"]) as session:
        for raw in found.specs:
            # The spec's own run reports a library that cannot be read.
            with suppress(TrialSQLError):
                if raw.lacking and (reason := raw.lacking(session.libraries(raw))):
                    reasons[id(raw)] = f"{raw.get('id')}: {reason}."
    # With nothing else to run, the lack is an error.
    if len(reasons) in (0, len(found.specs)):
        return False
    found.specs = [raw for raw in found.specs if id(raw) not in reasons]
    found.skipped += reasons.values()
    return True


def mark_lost_outputs(sources: BatchFiles, folder: OutputFolder) -> None:
    """Mark the outputs of a file that cannot be read as failed, and those that a file no longer yields as orphaned."""
    by_spec = defaultdict(list)
    by_name = {file.name: folder.relative(file) for file in sources.unread}
    for entry in folder.entries.values():
        if by_name and not entry.spec and not entry.trialsql:
            entry.spec = by_name.get(logged_spec(folder.path, entry), "")
        by_spec[entry.spec].append(entry)
    for file in filter(Path.is_file, sources.hashes):
        spec = folder.relative(file)
        if problems := sources.unread.get(file):
            folder.note_source(spec, SpecFileEntry("", [], []))
            for entry in by_spec[spec] or [ManifestEntry(spec, spec=spec)]:
                folder.mark(entry, "failed", [str(problem) for problem in problems])
            continue
        keys = set(folder.manifest.sources[spec].keys)
        for entry in by_spec[spec]:
            if entry.key not in keys:
                folder.mark(entry, "orphaned")


def show_skipped(source: SpecFileEntry) -> None:
    for skipped in source.skipped:
        click.echo(f"SKIPPED: {skipped}")


def _hash_of_values(task: Task) -> str | None:
    """A hash of one spec among several in a file, so that an edit to another does not rerun it."""
    raw = task.raw
    if raw.typed_values or raw.problems:
        return None
    try:
        return hash_of([raw.values, raw.study, raw.notes, raw.debug])
    except TypeError:  # It has formats from a SAS program, for which the whole file must stand.
        return None
