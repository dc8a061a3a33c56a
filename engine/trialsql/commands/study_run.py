"""One pass of `trialsql run`, from spec files to the index. It loads no engine until a spec has to run."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from trialsql.commands import batch, packages
from trialsql.commands.request import RunRequest
from trialsql.commands.sources import (
    BatchFiles,
    current_entries,
    find_sources,
    mark_lost_outputs,
    read_tasks,
    show_skipped,
)
from trialsql.commands.tasks import Task, TaskOutcome
from trialsql.errors import TrialSQLError
from trialsql.fingerprints import forget_hashes
from trialsql.manifest import INDEX, ManifestEntry
from trialsql.output_folder import OutputFolder
from trialsql.phrases import count

if TYPE_CHECKING:
    from trialsql.runner import Session

# A worker takes about as long to start as three small tables take to run.
SPECS_PER_JOB = 4
MAX_DEFAULT_JOBS = 8
# Each process loads its own copy of the data, and on more than this DuckDB keeps the cores busy by itself.
MAX_SHARED_BYTES = 500_000_000


class StudyRun:
    """The engine stays open between passes, with its data loaded. `dependencies` names all that the specs have read."""

    def __init__(self, request: RunRequest) -> None:
        self.request = request
        self.dependencies: set[str] = set()
        self._session: Session | None = None

    def run(self, *, changed_only: bool) -> int:
        """Run the specs, and give the exit status."""
        request, started = self.request, time.time_ns()
        forget_hashes()
        folder, sources = OutputFolder(request.out), find_sources(request.paths)
        current = current_entries(sources, folder, request.settings(folder)) if changed_only else None
        tasks: list[Task] = []
        if current and packages.are_current(request, folder, current):
            for file in sources.hashes:
                show_skipped(folder.manifest.sources[folder.relative(file)])
        else:
            current, tasks = self._plan(sources, folder, changed_only=changed_only)
        for task in tasks:
            task.started = started
        keys = {entry.key for entry in (*current, *(task.entry for task in tasks))}
        wants_index = len(keys) + len(sources.unread) > 1 or any(path.is_dir() for path in request.paths)
        try:
            status = self._run(tasks, folder, all_read=not sources.unread)
        finally:
            folder.save(index=wants_index)
            self._tell_unchanged(current, folder)
            has_stale = batch.tell_stale(folder, keys | self._others_at_stake(sources, folder))
        if wants_index and request.out.is_dir():
            click.echo(f"Index: {request.out / INDEX}")
        unchanged = batch.exit_status(
            [TaskOutcome(folder.entries.get(e.key, e)) for e in current], strict=request.strict
        )
        return max(status, unchanged, int(request.strict and has_stale))

    def close(self) -> None:
        """Unload the data. A later pass reads it again."""
        if self._session:
            self._session.engine.close()
            self._session = None

    def _plan(
        self, sources: BatchFiles, folder: OutputFolder, *, changed_only: bool
    ) -> tuple[list[ManifestEntry], list[Task]]:
        """The outputs that stay as they are, and the tasks to run."""
        from trialsql.report.render import parse_formats

        request = self.request
        parse_formats(request.formats or ())
        if request.joined:
            parse_formats(request.joined.suffix or request.joined.name)
        tasks = read_tasks(sources, request, folder)
        packages.refuse_clashes(request, folder, [task.entry for task in tasks])
        mark_lost_outputs(sources, folder)
        for task in tasks:
            task.keep_document, task.keep_result = bool(request.joined), bool(request.arm or request.ars)
            task.unchanged = changed_only and _is_unchanged(task, folder)
        current = [folder.entries[task.entry.key] for task in tasks if task.unchanged]
        for what in request.packages:
            folder.mark(packages.package_entry(what, request, folder), "unfinished")
        return current, [task for task in tasks if request.packages or not task.unchanged]

    def _run(self, tasks: Sequence[Task], folder: OutputFolder, *, all_read: bool) -> int:
        request = self.request
        outcomes = self._perform(tasks, folder) if tasks else []
        status = batch.exit_status(outcomes, strict=request.strict) if all_read else 2
        entries = [packages.package_entry(what, request, folder) for what in request.packages]
        if not tasks and all(folder.entries[entry.key].status == "written" for entry in entries):
            return status
        if entries and (status == 2 or not outcomes):
            for entry in entries:
                folder.mark(entry, "failed")
            click.echo("ERROR: The files that cover the whole run are not written, as part of it is missing.", err=True)
            return 2
        packages.write_packages(request, folder, outcomes)
        return status

    def _perform(self, tasks: Sequence[Task], folder: OutputFolder) -> list[TaskOutcome]:
        from trialsql.commands.workers import perform_all
        from trialsql.runner import Session

        batch.begin(tasks, folder)
        options = self.request.session_options
        self._session = self._session or Session(**options, on_progress=batch.show_progress)
        with closing(perform_all(self._session, tasks, self._jobs(tasks), options)) as coming:
            outcomes = batch.deliver(tasks, coming, folder)
        self.dependencies.update(name for outcome in outcomes for name in outcome.dependencies)
        return outcomes

    def _jobs(self, tasks: Sequence[Task]) -> int:
        request = self.request
        # ARM and ARS are written from live results, which cannot leave their process.
        if request.arm or request.ars:
            return 1
        if request.jobs:
            return request.jobs
        jobs = min(_cores(), len(tasks) // SPECS_PER_JOB, MAX_DEFAULT_JOBS)
        if jobs < 2 or request.engine or request.memory or _library_bytes(tasks, request) > MAX_SHARED_BYTES:
            return 1
        return jobs

    def _tell_unchanged(self, entries: Sequence[ManifestEntry], folder: OutputFolder) -> None:
        for entry in entries:
            self.dependencies.update(map(folder.absolute, entry.inputs))
            batch.show_alerts(entry)
            if entry.found_errors:
                click.echo(f"{entry.id} found errors when it last ran.")
        if entries:
            click.echo(f"{count(len(entries), 'output', 'is/are')} up to date.")

    def _others_at_stake(self, sources: BatchFiles, folder: OutputFolder) -> set[str]:
        """The keys of outputs that have no task, but that this run answers for."""
        specs = {folder.relative(file) for file in sources.hashes}
        folders = {Path(folder.relative(path)) for path in self.request.paths if path.is_dir()}
        keys = {packages.package_entry(what, self.request, folder).key for what in self.request.packages}
        for key, entry in folder.entries.items():
            if entry.spec in specs or (entry.spec and Path(entry.spec).parent in folders):
                keys.add(key)
        return keys


def _is_unchanged(task: Task, folder: OutputFolder) -> bool:
    wanted, known = task.entry, folder.entries.get(task.entry.key)
    if task.problems or not known or (known.spec, known.spec_hash) != (wanted.spec, wanted.spec_hash):
        return False
    return folder.is_current(known, wanted.settings)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _library_bytes(tasks: Sequence[Task], request: RunRequest) -> int:
    """The size of the libraries that study.yaml and the command line name."""
    from trialsql.spec.study import Study

    paths = set(request.libraries.values())
    for folder in {task.raw.folder for task in tasks}:
        with suppress(TrialSQLError):
            paths |= {location.path for location in Study(folder).locations().values()}
    size = 0
    for path in map(Path, paths):
        with suppress(OSError):
            size += sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path]))
    return size
