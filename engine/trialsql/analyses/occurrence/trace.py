"""The records and subjects behind the cells."""

import pyarrow as pa

from trialsql.analyses.base import CellAddress, Trace
from trialsql.analyses.core.trace import find_cell
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.plan import passing_step, table_steps
from trialsql.compiler.quoting import SQL_TYPES
from trialsql.compiler.steps import Row
from trialsql.formats.datasets.dataset import RECORD
from trialsql.phrases import count

_NO_NUMBER = "CAST(NULL AS BIGINT)"
_WORSE_GRADE = "Where counted is false, the subject had a worse grade and is in that row's n."


def trace(design: OccurrenceDesign, cells: pa.Table, address: CellAddress) -> Trace:
    cell = find_cell(_with_paths(design, cells.to_pylist()), address)
    scope, sequence = design.scope, design.scope.sequence()
    scope.record_numbers = True
    variables = [level.factor.variable for level in design.levels if level.origin == "events"]
    variables += [design.lookup.event_term] if design.lookup else []
    shown = {f"value{number}": variable for number, variable in enumerate(dict.fromkeys(variables), 1)}
    further = {"record": _NO_NUMBER if scope.query else RECORD, "seq": sequence.sql if sequence else _NO_NUMBER}
    further |= {name: variable.sql for name, variable in shown.items()}
    carried = dict.fromkeys(("record", "seq"), _NO_NUMBER)
    carried |= {name: f"CAST(NULL AS {SQL_TYPES[variable.kind]})" for name, variable in shown.items()}
    steps = table_steps(design).add("selected_events", further=further)
    found = steps.rows("cell_records", carried=carried, passing=passing_step(design), cell=cell)
    names = {"usubjid": "USUBJID", "record": "record"} | ({"seq": sequence.name} if sequence else {})
    names |= {name: variable.name for name, variable in shown.items()} | {"counted": "counted"}
    column = ", ".join(filter(None, [cell["column_label"], cell.get("across")]))
    numbers = f"{cell['n']:,} of {count(cell['denom'], 'subject')}, {count(cell['events'], 'event')}"
    return Trace(
        f"{cell['label']}, {column}: {numbers}",
        [{heading: record[name] for name, heading in names.items()} for record in found],
        "" if all(record["counted"] for record in found) else _WORSE_GRADE,
    )


def counted_subjects(design: OccurrenceDesign) -> pa.Table:
    """The result `subjects`: who is in the n of each cell."""
    records = table_steps(design).query("cell_records", carried={}, passing=passing_step(design), cell=None)
    counted = records.filter(records["counted"]).drop_columns("counted")
    distinct = counted.group_by(counted.column_names, use_threads=False).aggregate([])
    return distinct.sort_by([(name, "ascending") for name in counted.column_names])


def _with_paths(design: OccurrenceDesign, cells: list[Row]) -> list[Row]:
    above: list[str] = []
    for cell in cells:
        above = [*above[: max(cell["depth"] - 1, 0)], cell["label"]]
        cell["path"] = [*(cell[key] or "Missing" for key in design.by_keys), *above]
    return cells
