"""Writes an ARS 1.0 reporting event with results: the one that was run, or a new one for our own specs."""

import json
from collections.abc import Sequence
from pathlib import Path

from trialsql.errors import OutputError
from trialsql.exchange.ars_output import OutputWriter
from trialsql.exchange.ars_results import Json, layout_results
from trialsql.exchange.common import PURPOSE, REASON, refuse_to_replace_inputs
from trialsql.files import write_files
from trialsql.result import DescribedResult, Result, described
from trialsql.spec.ars import layout_of
from trialsql.spec.ars.event import find, read_document, read_event
from trialsql.spec.loading import is_reporting_event


def write_ars(results: Sequence[Result], path: Path) -> list[str]:
    """Write results as an ARS reporting event, and return notes for the user."""
    refuse_to_replace_inputs(path, results)
    outputs = [output for output in map(described, results) if output and _has_a_form(output)]
    if not outputs:
        raise OutputError("ARS is written for listings and tables by arm, and this run has none", "Leave out --ars.")
    sources = {file for output in outputs if (file := _source(output))}
    if len(sources) > 1:
        raise OutputError("The run has several ARS files, and --ars writes one event", "Run each by itself.", file=path)
    notes: list[str] = []
    event: Json = {"id": path.stem, "name": path.stem}
    if sources:
        event = _with_results(sources.pop(), [output for output in outputs if _source(output)], notes)
    written = {output.id for output in outputs}
    notes += [
        f"ARS leaves out {result.id}, which is not a table by arm." for result in results if result.id not in written
    ]
    if own := [output for output in outputs if not _source(output)]:
        for output in own:
            OutputWriter(event, output).add()
        ids = ", ".join(output.id for output in own)
        notes.append(f"ARS gives the reason {REASON} and the purpose {PURPOSE} for {ids}. Review them.")
    write_files(path.parent, {path.name: (json.dumps(event, indent=1) + "\n").encode()})
    return notes


def _has_a_form(output: DescribedResult) -> bool:
    return bool(output.description.treatments) or output.description.is_listing


def _source(result: DescribedResult) -> Path | None:
    file = result.run.raw.file
    return file if file and is_reporting_event(file) else None


def _with_results(source: Path, results: Sequence[DescribedResult], notes: list[str]) -> Json:
    """The reporting event with this run's results in its analyses.

    Results that came with the file all go, so that none can pass for one of this run.
    """
    event, document = read_event(source), read_document(source)
    by_id = {result.id: result for result in results}
    for analysis in document["analyses"]:
        analysis.pop("results", None)
        if result := by_id.get(str(analysis["id"])):
            analysis["results"] = list(
                layout_results(layout_of(event, find(event.analyses, result.id, "analysis")), result.description)
            )
    if not_run := [str(analysis["id"]) for analysis in document["analyses"] if "results" not in analysis]:
        notes.append(f"ARS has no results for the analyses that were not run: {', '.join(not_run)}.")
    return document
