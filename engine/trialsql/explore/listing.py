"""Prints a query's rows through `kind: listing`, on the page and in the style of the study."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.files import write_files
from trialsql.formats.writers import WRITERS
from trialsql.formats.writers.outgoing import prepare
from trialsql.log import Log

# A workbook is written as a dataset.
_REPORT_SUFFIXES = (".rtf", ".pdf", ".docx", ".html")
# The query has chosen the rows and their order, so study.yaml's defaults must not.
_NO_DEFAULTS = {"where": "", "where_sql": "", "population": "all", "adsl": "", "derive": {}, "by": []}


def is_report(path: Path) -> bool:
    return path.suffix.lower() in _REPORT_SUFFIXES


def check_suffix(path: Path) -> None:
    if not is_report(path) and path.suffix.lower() not in WRITERS:
        suffixes = ", ".join((*WRITERS, *_REPORT_SUFFIXES))
        raise DataError("This format cannot be written", f"End the name in {suffixes}.", file=path)


def save_listing(
    rows: pa.Table, path: Path, variables: Sequence[Variable], labels: Mapping[str, str], id: str, title: str, log: Log
) -> None:
    from trialsql.report.render import render
    from trialsql.result import document_of
    from trialsql.runner import Session
    from trialsql.spec.raw import RawSpec

    rows, described = prepare(rows, path, variables, labels)
    columns = [{"var": variable.name, "label": variable.label or variable.name} for variable in described]
    spec = {"kind": "listing", "id": id, "title": [title] if title else [], "columns": columns, **_NO_DEFAULTS}
    with tempfile.TemporaryDirectory() as folder, Session() as session:
        pq.write_table(rows, file := Path(folder, "query.parquet"))
        result = session.run(RawSpec(spec | {"data": str(file)}))
    for warning in result.warnings:
        log.warning(warning)
    write_files(path.parent, {path.name: render([document_of(result)], path.suffix.lower().removeprefix("."))})
