"""Runs specs into an output folder for the command line. One bad spec does not stop the rest."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from trialsql.commands.tasks import Task, TaskOutcome, perform
from trialsql.errors import Problem, TrialSQLError, problems_of
from trialsql.files import file_stem
from trialsql.log import Log
from trialsql.manifest import INDEX, MANIFEST, ManifestEntry, number_order
from trialsql.output_folder import OutputFolder
from trialsql.phrases import count, first_few

if TYPE_CHECKING:
    from trialsql.runner import Session
    from trialsql.spec.raw import RawSpec
    from trialsql.spec.study import Study

MAX_STALE_NAMED = 5


def run_specs(session: Session, specs: Sequence[RawSpec], out: Path, formats: str | None) -> list[TaskOutcome]:
    """Run specs in this process, and keep their results."""
    folder = OutputFolder(out)
    tasks = [replace(task, keep_result=True) for task in plan(specs, folder, formats)]
    try:
        begin(tasks, folder)
        return deliver(tasks, (perform(session, task) for task in tasks), folder)
    finally:
        folder.save()
        tell_stale(folder, {task.entry.key for task in tasks})


def write_index(out: Path) -> None:
    OutputFolder(out).save(index=True)
    click.echo(f"Index: {out / INDEX}")


def plan(specs: Sequence[RawSpec], folder: OutputFolder, formats: str | None) -> list[Task]:
    """A task for each spec, in table-number order. Specs that would write the same files are refused."""
    studies: dict[Path, Study] = {}
    tasks = [Task(raw, _entry(raw, folder, studies), formats, preview=len(specs) == 1) for raw in specs]
    sharing = defaultdict(list)
    for task in tasks:
        if task.entry.name:
            sharing["file", task.entry.name.casefold()].append(task)
            sharing["id", task.entry.key].append(task)
    for (shared, _), twins in sharing.items():
        for task in twins if len(twins) > 1 else ():
            other = twins[twins[0] is task].raw.file
            cause = f"The id {task.entry.id} gives the same file names as a spec in {other}"
            if shared == "id":
                cause = f"The id {task.entry.id} is also that of a spec in {other}"
            problem = Problem(cause, "Give each spec its own id and file name.")
            task.problems = task.problems or [task.raw.locate(problem, ("id",))]
    return sorted(tasks, key=lambda task: number_order(task.entry.id))


def begin(tasks: Sequence[Task], folder: OutputFolder) -> None:
    """Mark the outputs as unfinished first, so that they cannot pass for new even if the process is killed."""
    for task in tasks:
        known = folder.entries.get(task.entry.key)
        if not task.unchanged and not (known and folder.has_its_own_spec(known, task.entry)):
            folder.mark(task.entry, "unfinished")
    folder.save()


def deliver(tasks: Sequence[Task], outcomes: Iterable[TaskOutcome], folder: OutputFolder) -> list[TaskOutcome]:
    """Write and report each outcome as it comes."""
    delivered = []
    for position, (task, outcome) in enumerate(zip(tasks, outcomes, strict=True), 1):
        if outcome.outputs:
            try:
                outcome.entry = folder.store(outcome.outputs)
            except Exception as error:
                outcome.problems, outcome.result = problems_of(error, task.raw.file), None
            outcome.outputs.contents.clear()
        if outcome.problems:
            outcome.entry = folder.mark(task.entry, "failed", [str(problem) for problem in outcome.problems])
        if not (folder.path / MANIFEST).exists():
            folder.save()
        show_progress("")
        show_problems(outcome.problems)
        if outcome.outputs and not outcome.problems:
            _tell_written(outcome, folder, f"[{position}/{len(tasks)}] " if len(tasks) > 1 else "")
        delivered.append(outcome)
    return delivered


def exit_status(outcomes: Sequence[TaskOutcome], *, strict: bool = False) -> int:
    if any(outcome.problems for outcome in outcomes):
        return 2
    entries = [outcome.entry for outcome in outcomes]
    return int(any(entry.found_errors or (strict and (entry.alerts or entry.staleness)) for entry in entries))


def tell_stale(folder: OutputFolder, keys: Collection[str]) -> bool:
    """Warn of stale files among these outputs, and say whether there are any. The folder's others get one note."""
    stale = [entry for entry in folder.manifest.in_order() if entry.stale_files]
    for entry in stale:
        if entry.key in keys:
            remedy = " Delete them if they are not wanted." if entry.status in ("written", "orphaned") else ""
            click.echo(f"WARNING: {entry.id}: {entry.staleness}{remedy}", err=True)
    if others := [entry.id for entry in stale if entry.key not in keys]:
        have = count(len(others), "other output", "has/have")
        click.echo(f"NOTE: In {folder.path}, {have} stale files: {first_few(others, MAX_STALE_NAMED)}.")
    return len(others) < len(stale)


def show_alerts(entry: ManifestEntry) -> None:
    for level, message in entry.alerts:
        click.echo(f"{level}: {entry.id}: {message}", err=True)


def show_progress(message: str) -> None:
    if sys.stderr.isatty():
        click.echo(f"{message[:78]:<78}\r", err=True, nl=False)


def show_problems(problems: Sequence[Problem]) -> None:
    for problem in problems:
        click.echo(f"ERROR: {problem}", err=True)


def _entry(raw: RawSpec, folder: OutputFolder, studies: dict[Path, Study]) -> ManifestEntry:
    """Which output a spec is, as far as that can be told without running it. One with no id goes by its file."""
    from trialsql.spec.study import Study
    from trialsql.spec.titles import with_titles

    spec = folder.relative(raw.file) if raw.file else ""
    identifier = str(raw.get("id") or "")
    if not identifier.strip():
        return ManifestEntry(spec, spec=spec)
    # The run itself reports a fault in study.yaml or the titles.
    with suppress(TrialSQLError):
        if raw.folder not in studies:
            studies[raw.folder] = Study(raw.folder)
        raw = with_titles(raw, studies[raw.folder], Log())
    return ManifestEntry(identifier, file_stem(str(raw.get("file") or "").strip() or identifier), spec=spec)


def _tell_written(outcome: TaskOutcome, folder: OutputFolder, counter: str) -> None:
    if outcome.summary:
        click.echo(outcome.summary)
    show_alerts(outcome.entry)
    first, *more = outcome.entry.files
    click.echo(f"{counter}{outcome.entry.id}: wrote {folder.path / first} and {len(more)} more files")
