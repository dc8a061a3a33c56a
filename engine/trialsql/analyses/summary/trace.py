"""The records behind a cell."""

from dataclasses import replace
from typing import Any

from trialsql.analyses.base import CellAddress, Trace
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.core.trace import find_cell
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.plan import add_records, flags_step, record_steps, selected_columns
from trialsql.analyses.summary.records import Carried
from trialsql.analyses.summary.variables import Categorical, Continuous, WhereRow
from trialsql.compiler.steps import Row
from trialsql.formats.datasets.dataset import RECORD


def trace(design: SummaryDesign, numbers: list[Row], sizes: list[Row], address: CellAddress) -> Trace:
    """`numbers` and `sizes` are the rows of `statistics` and `denominators`."""
    cell = find_cell(_cells(design, numbers, sizes), _without_line(design, address))
    variable, scope = cell["summarised"], design.scope
    scope.record_numbers = True
    record = "CAST(NULL AS BIGINT)" if scope.query else RECORD
    steps, names, note = record_steps(design).given(cell=cell, variable=variable), {}, ""
    if isinstance(variable, WhereRow):
        steps = steps.add("selected_records", further=selected_columns(design) | {"record": record})
        found = steps.rows("trace/meeting_records", flags=flags_step(design))
    else:
        records = variable.records
        if records.rule == "mean":
            records, note = replace(records, rule="all"), "Each subject's values were averaged first."
        records = replace(records, step="traced", carried=records.carried | {"record": Carried(record)})
        found = add_records(steps, records).rows("trace/cell_records")
        names = {"value": variable.factor.name if isinstance(variable, Categorical) else variable.variable.name}
    names = {"usubjid": "USUBJID", "record": "record"} | names
    column = ", ".join(filter(None, [cell["column_label"], cell["across"]]))
    texts = ", ".join(f"{name} {text}" for name, text in cell["texts"].items() if text)
    rows = [{heading: row[name] for name, heading in names.items()} for row in found]
    return Trace(f"{' > '.join(cell['path'])}, {column}: {texts}", rows, note)


def _cells(design: SummaryDesign, numbers: list[Row], sizes: list[Row]) -> list[Row]:
    """A continuous variable is one cell in each column, since all its statistics are of the same records."""
    variables = {variable.block: variable for variable in design.variables}
    orders = {size["column_label"]: size["column_order"] for size in sizes}
    row_orders: dict[tuple[Any, ...], int] = {}
    cells: dict[tuple[Any, ...], Row] = {}
    for row in numbers:
        variable = variables[row["block"]]
        if not row["column_label"] or (isinstance(variable, Categorical) and not row["level"]):
            continue
        by = [(row[key] or MISSING).strip() for key in design.by_keys]
        order = row_orders.setdefault((*by, row["block"], row["level"]), len(row_orders) + 1)
        place = (order, row.get("subgroup_variable"), row["subgroup"], row["column_label"], row["across"])
        if place not in cells:
            path = list(filter(None, [*by, variable.section, variable.label or variable.name, row["level"]]))
            about = {"row_order": order, "column_order": orders[row["column_label"]], "path": path}
            cells[place] = row | about | {"summarised": variable, "texts": {}}
        cells[place]["texts"][row["statistic"]] = row["text"]
    return list(cells.values())


def _without_line(design: SummaryDesign, address: CellAddress) -> CellAddress:
    """`Age > Median` is the cell `Age`."""
    above, _, last = address.row.rpartition(">")
    lines = {line.label.casefold() for each in design.variables if isinstance(each, Continuous) for line in each.lines}
    levels = {level.casefold() for each in design.categorical for level in (*each.declared, MISSING)}
    return replace(address, row=above.strip()) if above and last.strip().casefold() in lines - levels else address
