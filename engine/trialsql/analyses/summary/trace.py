"""The records behind a cell."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from trialsql.analyses.base import CellAddress, Tables, Trace
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.core.trace import find_cell
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.part import Part
from trialsql.analyses.summary.plan import add_records, flags_step, record_steps, selected_columns
from trialsql.analyses.summary.records import Carried, Records
from trialsql.analyses.summary.variables import Categorical, Continuous, WhereRow
from trialsql.compiler.steps import Row
from trialsql.formats.datasets.dataset import RECORD

_NO_NUMBER = "CAST(NULL AS BIGINT)"


def trace(design: SummaryDesign, parts: Sequence[Part], tables: Tables, address: CellAddress) -> Trace:
    orders = {size["column_label"]: size["column_order"] for size in tables["denominators"].to_pylist()}
    cells = _cells(design, tables["statistics"].to_pylist(), orders)
    for part in parts:
        cells += _added_cells(design, part, tables, orders, max((cell["row_order"] for cell in cells), default=0))
    cell = find_cell(cells, _without_line(design, address))
    design.scope.record_numbers = True
    if "part" in cell:
        heading = f"{' > '.join(cell['path'])}, {cell['column_label']}: {cell['text']}"
        return Trace(heading, *cell["part"].records_behind(cell))
    return _of_variable(design, cell)


def numbered(design: SummaryDesign, records: Records) -> Records:
    """The records as the step `traced`, with each one's number in its dataset. A mean of several has none."""
    record = _NO_NUMBER if design.scope.query or records.rule == "mean" else RECORD
    return replace(records, step="traced", carried=records.carried | {"record": Carried(record)})


def _of_variable(design: SummaryDesign, cell: Row) -> Trace:
    variable = cell["summarised"]
    steps, names, note = record_steps(design).given(cell=cell, variable=variable), {}, ""
    if isinstance(variable, WhereRow):
        record = _NO_NUMBER if design.scope.query else RECORD
        steps = steps.add("selected_records", further=selected_columns(design) | {"record": record})
        found = steps.rows("trace/meeting_records", flags=flags_step(design))
    else:
        records = variable.records
        if records.rule == "mean":
            records, note = replace(records, rule="all"), "Each subject's values were averaged first."
        found = add_records(steps, numbered(design, records)).rows("trace/cell_records")
        names = {"value": variable.factor.name if isinstance(variable, Categorical) else variable.variable.name}
    names = {"usubjid": "USUBJID", "record": "record"} | names
    column = ", ".join(filter(None, [cell["column_label"], cell["across"]]))
    texts = ", ".join(f"{name} {text}" for name, text in cell["texts"].items() if text)
    rows = [{heading: row[name] for name, heading in names.items()} for row in found]
    return Trace(f"{' > '.join(cell['path'])}, {column}: {texts}", rows, note)


def _cells(design: SummaryDesign, numbers: list[Row], orders: dict[str, int]) -> list[Row]:
    """A continuous variable is one cell in each column, since all its statistics are of the same records."""
    variables = {variable.block: variable for variable in design.variables}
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
            # A lone variable's label prints over the rows, and not among them.
            own = [row["level"]] if len(variables) == 1 and row["level"] else path[len(by) :]
            about["other_paths"] = _as_printed(by, own)
            cells[place] = row | about | {"summarised": variable, "texts": {}}
        cells[place]["texts"][row["statistic"]] = row["text"]
    return list(cells.values())


def _added_cells(
    design: SummaryDesign, part: Part, tables: Tables, orders: dict[str, int], after: int
) -> Iterator[Row]:
    """The cells of a part's own rows, which are numbered after the others."""
    row_orders: dict[tuple[str, ...], int] = {}
    labels: list[str] = []
    for row in part.rows(tables):
        labels[row.indent :] = [row.label]
        by = [(row.group[key] or MISSING).strip() for key in design.by_keys]
        for column, text in row.cells.items():
            order = row_orders.setdefault((*by, *labels), after + len(row_orders) + 1)
            place = {"row_order": order, "column_order": orders.get(column), "column_label": column}
            paths = {"path": [*by, *labels], "other_paths": _as_printed(by, labels)}
            yield {"subgroup": None, **row.group, **place, **paths, "part": part, "text": text}


def _as_printed(by: list[str], own: list[str]) -> list[list[str]]:
    """The outer `by` values may share a line."""
    return [[*by, *own], *([[", ".join(by[:-1]), by[-1], *own]] if len(by) > 2 else [])]


def _without_line(design: SummaryDesign, address: CellAddress) -> CellAddress:
    """`Age > Median` is the cell `Age`."""
    above, _, last = address.row.rpartition(">")
    lines = {line.label.casefold() for each in design.variables if isinstance(each, Continuous) for line in each.lines}
    lines |= {line.label.casefold() for each in design.variables for line in each.count_lines}
    levels = {level.casefold() for each in design.categorical for level in (*each.declared, MISSING)}
    return replace(address, row=above.strip()) if above and last.strip().casefold() in lines - levels else address
