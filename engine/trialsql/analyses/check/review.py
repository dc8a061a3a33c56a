"""Reads what carries over between data cuts: explanations, and the previous run's findings."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from trialsql.analyses.check.catalogue import Catalogue
from trialsql.errors import DataError, TrialSQLError
from trialsql.formats.containers.sheets import read_table
from trialsql.formats.metadata import Row, columns, table, whole_number
from trialsql.log import Log

FINDINGS = pa.schema(
    (name, pa.int64() if name == "record" else pa.string())
    for name in ("rule", "severity", "dataset", "variable", "usubjid", "record", "value", "message")
)

_EXPLANATIONS = columns("rule dataset variable usubjid value explanation specificity:int line:int")
_HEADINGS: dict[str, list[str]] = {
    "rule": ["Rule ID", "Check ID"],
    "dataset": ["Domain"],
    "variable": [],
    "usubjid": ["Subject"],
    "value": [],
    "explanation": [],
}


def read_explanations(path: Path, catalogue: Catalogue, log: Log) -> pa.Table:
    """An empty cell fits any finding. A row without an explanation is one still to be written."""
    sheet = read_table(path, _HEADINGS, required=["rule", "explanation"])
    rows: list[Row] = []
    for row in (row for row in sheet.rows if row["explanation"]):
        narrowing = {key: row[key].upper() for key in ("dataset", "variable")}
        narrowing = {key: text for key, text in (narrowing | {k: row[k] for k in ("usubjid", "value")}).items() if text}
        about = {"explanation": row["explanation"], "specificity": len(narrowing), "line": row.number}
        try:
            rows += [{"rule": rule.id, **narrowing, **about} for rule in catalogue.called(row["rule"])]
        except TrialSQLError as error:
            log.warning(str(error.problems[0].at(path.name, sheet.sheet.place(row.number))))
    return table(_EXPLANATIONS, rows)


def read_previous(path: Path) -> pa.Table:
    """The findings file of an earlier run, as it was written or as Excel saved it again."""
    if path.is_dir():
        raise DataError(
            "It is a folder", "Name the earlier run's findings file, such as check.findings.csv.", file=path
        )
    try:
        convert = pyarrow.csv.ConvertOptions(column_types=FINDINGS, null_values=[""], strings_can_be_null=True)
        rows = pyarrow.csv.read_csv(path, None, pyarrow.csv.ParseOptions(newlines_in_values=True), convert)
        rows = rows.select(FINDINGS.names)
        return rows.filter(pc.is_valid(rows["rule"]))
    except (pa.ArrowException, KeyError, OSError, UnicodeDecodeError):
        sheet = read_table(path, FINDINGS.names, required=FINDINGS.names)
    texts = ({name: row[name] or None for name in FINDINGS.names} for row in sheet.rows)
    return table(FINDINGS, (row | {"record": whole_number(row["record"])} for row in texts))
