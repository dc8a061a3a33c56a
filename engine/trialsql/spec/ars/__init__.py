"""The front end for CDISC's Analysis Results Standard: each analysis becomes a table, and so does each output."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from trialsql.spec.ars.counts import CountLayout
from trialsql.spec.ars.displays import Display, Layout, shown_analyses
from trialsql.spec.ars.event import ArsAnalysis, Event, UnsupportedAnalysis, read_event
from trialsql.spec.ars.methods import counts_subjects
from trialsql.spec.ars.outputs import read_outputs
from trialsql.spec.ars.summaries import ArsSummaryLayout
from trialsql.spec.raw import RawSpec, SpecFile
from trialsql.spec.written import default_libraries


def read_specs(path: Path) -> SpecFile:
    event = read_event(path)
    found, layouts = SpecFile([]), {}
    for analysis in event.analyses:
        try:
            layouts[analysis.id] = layout_of(event, analysis)
        except UnsupportedAnalysis as reason:
            found.skipped.append(f"{analysis.id}: {reason}.")
        else:
            found.specs.append(_spec(layouts[analysis.id], path, f"analysis {analysis.id}"))
    found.specs[:0] = list(_displays(event, layouts, path, found.specs))
    return found


def layout_of(event: Event, analysis: ArsAnalysis) -> Layout:
    if counts_subjects(event, analysis):
        return CountLayout(event, analysis)
    # Of the tests, Fisher's for two groups is an occurrence table's.
    with suppress(UnsupportedAnalysis):
        return CountLayout(event, analysis)
    return ArsSummaryLayout(event, analysis)


def _displays(event: Event, layouts: dict[str, Layout], path: Path, analyses: list[RawSpec]) -> Iterator[RawSpec]:
    """An output that cannot be one table is noted in the logs of its analyses."""
    outputs = read_outputs(event)
    taken = [*(each.id for each in event.analyses), *(output.number for output in outputs)]
    for output in outputs:
        listed = {each.id for each in shown_analyses(output, layouts)}
        identifier = output.number if output.number and taken.count(output.number) == 1 else output.id
        if len(listed) < 2 or (identifier == output.id != output.number and identifier in taken):
            continue
        try:
            yield _spec(Display(output, identifier, layouts), path, f"output {output.id}")
        except UnsupportedAnalysis as reason:
            for raw in (raw for raw in analyses if raw.values["id"] in listed):
                raw.notes.append(f"The output {output.id} is not laid out as one table: {reason}.")


def _spec(table: Layout | Display, path: Path, place: str) -> RawSpec:
    study = default_libraries(path, dataset=table.dataset)
    raw = RawSpec(table.spec_values(), path, {(): place}, study, typed_values=table.spec_values, is_complete=True)
    # An event's counts can be run on a library that has only their data.
    raw.lacking = None if isinstance(table, CountLayout) else table.lacking
    return raw
