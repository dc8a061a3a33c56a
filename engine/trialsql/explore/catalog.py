"""Tables that describe the libraries: catalog.datasets and catalog.variables."""

import pyarrow as pa

from trialsql.data.libraries import Libraries, Library
from trialsql.errors import TrialSQLError
from trialsql.formats.datasets.split import domain_of
from trialsql.log import Log

SCHEMA = "catalog"
LISTING = "SELECT library, dataset, records, label, part_of FROM catalog.datasets"
_TEXT, _WHOLE = pa.string(), pa.int64()
TABLES = {
    "datasets": pa.schema(
        {
            "library": _TEXT,
            "dataset": _TEXT,
            "label": _TEXT,
            "records": _WHOLE,
            "variables": _WHOLE,
            "created": pa.timestamp("us"),
            "part_of": _TEXT,
            "file": _TEXT,
            "problem": _TEXT,
        }
    ),
    "variables": pa.schema(
        {
            "library": _TEXT,
            "dataset": _TEXT,
            "variable_order": _WHOLE,
            "variable": _TEXT,
            "label": _TEXT,
            "type": _TEXT,
            "length": _WHOLE,
            "format": _TEXT,
        }
    ),
}


def tables(libraries: Libraries, log: Log) -> dict[str, pa.Table]:
    """A file that cannot be opened has a row that says why, and no variables."""
    rows: dict[str, list[dict[str, object]]] = {name: [] for name in TABLES}
    for library in libraries:
        for path, why in library.skipped.items():
            log.note(f"{path} was left out. {why}.")
        for name in library.names:
            key = {"library": library.name, "dataset": name}
            about: dict[str, object] = {**key, "file": library.files[name].name if name in library.files else None}
            rows["datasets"].append(about)
            try:
                table = library.table(name)
            except TrialSQLError as error:
                about["problem"] = error.problems[0].cause
                log.warning(str(error))
                continue
            about |= {"label": table.label or None, "variables": len(table.variables)}
            if table.dataset:
                about |= {"records": table.dataset.row_count, "created": table.dataset.created}
                about["part_of"] = split_domain(library, name)
            rows["variables"] += [
                key
                | {"variable_order": order, "variable": v.name, "label": v.label or None}
                | {"type": v.kind, "length": v.length, "format": v.format or None}
                for order, v in enumerate(table.variables, 1)
            ]
    return {name: pa.Table.from_pylist(rows[name], schema) for name, schema in TABLES.items()}


def split_domain(library: Library, name: str) -> str | None:
    """The domain that the dataset is a part of, if it is one and all the parts can be opened."""
    domain = domain_of(name)
    try:
        return domain if domain and name in library.parts(domain) else None
    except TrialSQLError:
        return None
