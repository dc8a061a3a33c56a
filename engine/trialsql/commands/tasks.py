"""One spec's part in a batch. It writes and prints nothing, so that any process can do it."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from trialsql.errors import Problem, problems_of
from trialsql.fingerprints import UNSETTLED, was_saved_since
from trialsql.manifest import ManifestEntry
from trialsql.output_folder import Outputs

if TYPE_CHECKING:
    from trialsql.report.document import Document
    from trialsql.result import Result
    from trialsql.runner import Session
    from trialsql.spec.raw import RawSpec


@dataclass
class Task:
    """One spec to run, with what is wanted of it.

    `entry` says which output it is. `problems` are faults already known, which keep it from running.

    The files of an `unchanged` spec stay as they are; it runs only because a joined file needs it.
    `started` is when the batch began to read its inputs, in nanoseconds.
    """

    raw: RawSpec
    entry: ManifestEntry
    formats: str | None = None
    problems: list[Problem] = field(default_factory=list)
    preview: bool = False
    keep_document: bool = False
    keep_result: bool = False
    unchanged: bool = False
    started: int = field(default_factory=time.time_ns)


@dataclass
class TaskOutcome:
    """What running a task gave: its outputs, or its problems.

    `dependencies` names what the spec read, or would have read, even if it failed.
    """

    entry: ManifestEntry
    problems: list[Problem] = field(default_factory=list)
    outputs: Outputs | None = None
    summary: str | None = None
    dependencies: list[str] = field(default_factory=list)
    document: Document | None = None
    result: Result | None = None


def perform(session: Session, task: Task) -> TaskOutcome:
    from trialsql import provenance

    outcome = TaskOutcome(task.entry, task.problems)
    session.last_run = None
    if not task.problems:
        try:
            _fill(outcome, task, session.run(task.raw))
        except Exception as error:
            outcome = TaskOutcome(task.entry, problems_of(error, task.raw.file))
    if outcome.outputs:
        outcome.dependencies = list(outcome.outputs.entry.inputs)
    elif session.last_run:
        outcome.dependencies = provenance.dependencies(session.last_run)
    else:
        outcome.dependencies = provenance.early_dependencies(task.raw)
    return outcome


def _fill(outcome: TaskOutcome, task: Task, result: Result) -> None:
    from trialsql.report.text import preview
    from trialsql.result import document_of, outputs_of, reads_a_database, summary_of

    if task.keep_document:
        outcome.document = document_of(result)
    if task.keep_result:
        outcome.result = result
    if task.unchanged:
        return
    outcome.outputs = outputs_of(result, task.formats)
    entry = outcome.outputs.entry
    entry.settings, entry.spec_hash = task.entry.settings, task.entry.spec_hash or entry.spec_hash
    entry.inputs |= {name: UNSETTLED for name in entry.inputs if was_saved_since(name, task.started)}
    if reads_a_database(result):
        # Its tables have no hash, so no later run may take this one as up to date.
        entry.settings = ""
    outcome.summary = summary_of(result)
    if outcome.summary is None and task.preview:
        outcome.summary = preview(document_of(result))
