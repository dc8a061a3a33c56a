"""A spec's keys in a form that still holds beside another file, away from its study.yaml."""

from pathlib import Path
from typing import Any

from trialsql.analyses.base import Analysis
from trialsql.analyses.occurrence.analysis import Occurrence
from trialsql.analyses.occurrence.design import Design
from trialsql.data.libraries import portable_path
from trialsql.data.value_format import Format
from trialsql.files import relative_path
from trialsql.formats.datasets.registry import READERS
from trialsql.phrases import value_text


def portable_settings(analysis: Analysis[Any], folder: Path) -> dict[str, Any]:
    """The keys that were given, with paths from `folder`, and with the formats that levels use written out."""
    run = analysis.run
    values: dict[str, Any] = analysis.spec.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    for holder, key in ((values, "data"), (values, "adsl"), (values.get("lookup", {}), "data")):
        stem, _, suffix = holder.get(key, "").strip().lower().rpartition(".")
        if f".{suffix}" in READERS and stem not in run.libraries.locations:
            holder[key] = relative_path(run.raw.folder / portable_path(holder[key]), folder)
    if isinstance(analysis, Occurrence) and _write_out_formats(analysis.design, values):
        return {key: value for key, value in values.items() if key not in ("formats", "informats")}
    programs = [file for file in (*run.inputs, run.raw.file) if file and file.suffix.lower() in (".sas", ".sas7bcat")]
    if programs and (isinstance(analysis, Occurrence) or not isinstance(values.get("formats"), dict)):
        values["formats"] = [relative_path(file, folder) for file in dict.fromkeys(programs)]
    return values


def _write_out_formats(design: Design, values: dict[str, Any]) -> bool:
    """Whether all could be. One with ranges or OTHER has to stay in its SAS program."""
    complete = True
    for level in design.levels:
        given: Any = values
        for part in level.key:
            given = given[part]
        for key, found in (("preloadfmt", level.declared), ("informat", level.informat)):
            if found and (mapping := _mapping(found)):
                given[key] = mapping
            elif found:
                complete = False
    return complete


def _mapping(found: Format) -> dict[str, str] | None:
    if found.ignores_case or any(entry.ranges or entry.other for entry in found.entries):
        return None
    mapping = {value_text(value): entry.label for entry in found.entries for value in entry.values}
    return mapping if found.missing_label is None else mapping | {"": found.missing_label}
