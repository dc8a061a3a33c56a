"""A spec's keys in a form that still applies beside another file, away from its study.yaml."""

from pathlib import Path
from typing import Any

from trialsql.analyses.core.spec import DataSpec
from trialsql.data.libraries import portable_path
from trialsql.data.value_format import Format
from trialsql.files import relative_path
from trialsql.formats.datasets.registry import READERS
from trialsql.phrases import value_text
from trialsql.result import DescribedResult


def portable_settings(output: DescribedResult, folder: Path) -> dict[str, Any]:
    """The keys that were given, with paths from `folder`, and with the formats that were used written out."""
    run = output.run
    values: dict[str, Any] = output.spec.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    # The control may be the study's, and it is also a model's reference.
    uses_control = values.keys() & {"compare", "model"} or not output.description.treatments
    if output.description.control and uses_control and "control" not in values.get("compare", {}):
        values["control"] = output.description.control
    # The house style says how numbers round, so the same table needs it too.
    if isinstance(output.spec, DataSpec):
        style = output.spec.style.over(run.study.settings.style).model_dump(mode="json", exclude_unset=True)
        if "spanners" not in values.get("style", {}):
            # Unlike the study's, a spec's own spanning headers may name only the columns that it has.
            style.pop("spanners", None)
        values |= {"style": style} if style else {}
    for holder, key in ((values, "data"), (values, "adsl"), (values.get("lookup", {}), "data")):
        stem, _, suffix = holder.get(key, "").strip().lower().rpartition(".")
        if f".{suffix}" in READERS and stem not in run.libraries.locations:
            holder[key] = relative_path(run.raw.folder / portable_path(holder[key]), folder)
    if _write_out_formats(output, values) and output.description.has_all_formats:
        return {key: value for key, value in values.items() if key not in ("formats", "informats")}
    programs = [file for file in (*run.inputs, run.raw.file) if file and file.suffix.lower() in (".sas", ".sas7bcat")]
    if programs and (output.description.formats or not isinstance(values.get("formats"), dict)):
        values["formats"] = [relative_path(file, folder) for file in dict.fromkeys(programs)]
    elif isinstance(of_study := run.study.settings.formats, dict) and isinstance(values.get("formats", {}), dict):
        values |= {"formats": of_study | values.get("formats", {})} if of_study else {}
    return values


def _write_out_formats(output: DescribedResult, values: dict[str, Any]) -> bool:
    """Whether all could be. One with ranges or OTHER has to stay in its SAS program."""
    complete = True
    for (*path, key), found in output.description.formats.items():
        given: Any = values
        for part in path:
            given = given[part]
        if mapping := _mapping(found):
            given[key] = mapping
        else:
            complete = False
    return complete


def _mapping(found: Format) -> dict[str, str] | None:
    if found.ignores_case or any(entry.ranges or entry.other for entry in found.entries):
        return None
    mapping = {value_text(value): entry.label for entry in found.entries for value in entry.values}
    return mapping if found.missing_label is None else mapping | {"": found.missing_label}
