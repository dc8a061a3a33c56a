"""The front end for CDISC's Analysis Results Standard: each analysis that counts subjects becomes a table."""

from pathlib import Path

from trialsql.spec.ars.event import UnsupportedAnalysis, read_event
from trialsql.spec.ars.layout import ArsLayout
from trialsql.spec.raw import RawSpec, SpecFile
from trialsql.spec.written import default_libraries


def read_specs(path: Path) -> SpecFile:
    event = read_event(path)
    found = SpecFile([])
    for analysis in event.analyses:
        try:
            layout = ArsLayout(event, analysis)
        except UnsupportedAnalysis as reason:
            found.skipped.append(f"{analysis.id}: {reason}.")
            continue
        study = default_libraries(path, dataset=layout.dataset)
        raw = RawSpec(layout.spec_values(), path, {(): f"analysis {analysis.id}"}, study)
        raw.typed_values = layout.spec_values
        found.specs.append(raw)
    return found
