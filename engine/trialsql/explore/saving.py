"""Saves a query's rows as a dataset or a listing, with the labels of the variables that they came from."""

from collections.abc import Mapping
from pathlib import Path

import pyarrow as pa

from trialsql.errors import SpecError, did_you_mean
from trialsql.explore.listing import is_report, save_listing
from trialsql.explore.workspace import Workspace
from trialsql.files import refuse_to_replace
from trialsql.formats.writers import write_dataset


def save(
    workspace: Workspace,
    rows: pa.Table,
    path: Path,
    *,
    labels: Mapping[str, str] | None = None,
    name: str | None = None,
    label: str | None = None,
) -> None:
    """A column takes its label, length and format from the first dataset read that has a variable of its name."""
    for table in workspace.libraries.opened_tables():
        was_read = table in workspace.used.values() or any(
            table.name in workspace.libraries[used.library].parts(used.name) for used in workspace.used.values()
        )
        if was_read and table.dataset:
            refuse_to_replace(path, [table.dataset.path])
    columns = [column.upper() for column in rows.column_names]
    for given in labels or ():
        if given.upper() not in columns:
            raise SpecError(f"The result has no column {given} to label", did_you_mean(given, rows.column_names))
    sources = list(workspace.used.values())
    if label is None:
        copied = (source for source in sources if [v.name.upper() for v in source.variables] == columns)
        label = next((source.label for source in copied), "")
    variables = [variable for source in reversed(sources) for variable in source.variables]
    if is_report(path):
        save_listing(rows, path, variables, labels or {}, name or path.stem, label, workspace.log)
        return
    for warning in write_dataset(rows, path, variables=variables, labels=labels, name=name, label=label):
        workspace.log.warning(f"{path}: {warning}")
