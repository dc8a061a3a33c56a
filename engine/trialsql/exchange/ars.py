"""Writes an ARS 1.0 reporting event with results: the one that was run, or a new one for our own specs."""

import json
from collections.abc import Sequence
from pathlib import Path

from trialsql.analyses.occurrence.analysis import Occurrence
from trialsql.errors import OutputError
from trialsql.exchange.ars_output import Output
from trialsql.exchange.ars_results import Json, layout_results
from trialsql.exchange.common import PURPOSE, REASON, refuse_to_replace_inputs
from trialsql.files import write_files
from trialsql.result import Result
from trialsql.spec.ars.event import find, read_document, read_event
from trialsql.spec.ars.layout import Layout
from trialsql.spec.loading import is_reporting_event


def write_ars(results: Sequence[Result], path: Path) -> list[str]:
    """Gives notes for the user."""
    refuse_to_replace_inputs(path, results)
    if not any(isinstance(result._analysis, Occurrence) for result in results):
        raise OutputError("ARS is written for occurrence tables, and this run has none", "Leave out --ars.")
    sources = {file for result in results if (file := _source(result))}
    if len(sources) > 1:
        raise OutputError("The run has several ARS files, and --ars writes one event", "Run each by itself.", file=path)
    notes: list[str] = []
    event: Json = {"id": path.stem, "name": path.stem}
    if sources:
        event = _with_results(sources.pop(), [result for result in results if _source(result)], notes)
    described = []
    for result in results:
        if not isinstance(result._analysis, Occurrence):
            notes.append(f"ARS leaves out {result.id}, which is not an occurrence table.")
        elif not _source(result):
            Output(event, result, result._analysis).add()
            described.append(result.id)
    if described:
        notes.append(
            f"ARS gives the reason {REASON} and the purpose {PURPOSE} for {', '.join(described)}. Review them."
        )
    write_files(path.parent, {path.name: (json.dumps(event, indent=1) + "\n").encode()})
    return notes


def _source(result: Result) -> Path | None:
    file = result._analysis.run.raw.file
    return file if file and is_reporting_event(file) else None


def _with_results(source: Path, results: Sequence[Result], notes: list[str]) -> Json:
    """Results that came with the file all go, so that none can pass for one of this run."""
    event, document = read_event(source), read_document(source)
    by_id = {result.id: result for result in results}
    for analysis in document["analyses"]:
        analysis.pop("results", None)
        if result := by_id.get(str(analysis["id"])):
            analysis["results"] = list(
                layout_results(Layout(event, find(event.analyses, result.id, "analysis")), result)
            )
    if not_run := [str(analysis["id"]) for analysis in document["analyses"] if "results" not in analysis]:
        notes.append(f"ARS has no results for the analyses that were not run: {', '.join(not_run)}.")
    return document
