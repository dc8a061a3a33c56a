"""The subjects behind the counts of the report's table."""

from collections.abc import Sequence

from trialsql.analyses.base import CellAddress, Trace
from trialsql.analyses.core.trace import matching
from trialsql.analyses.survival.groups import OUTCOMES, Groups
from trialsql.analyses.survival.report.table import OUTCOME_LABELS
from trialsql.analyses.survival.roles import Roles
from trialsql.compiler.steps import Row
from trialsql.errors import SpecError
from trialsql.phrases import count


def find_count(tables: Sequence[tuple[str, Groups]], address: CellAddress, count_header: str) -> Row:
    """`tables` has each `by` group's label and arms. The cell has its `table`'s position, `column` and `outcome`."""
    if address.subgroup:
        raise SpecError("Only the table by arm can be traced", "Leave out --subgroup.")
    rows = {None: "N"} | {number: OUTCOME_LABELS[name] for number, name in OUTCOMES.items()}
    cells: list[Row] = [
        {"table": position, "by": by, "column": column, "column_order": order, "outcome": outcome, "label": label}
        for position, (by, groups) in enumerate(tables)
        for order, column in enumerate(groups.columns, 1)
        for outcome, label in rows.items()
    ]

    def row_names(cell: Row) -> list[str]:
        labels = [f"{cell['label']}, {count_header}", cell["label"]]
        return labels + [f"{cell['by']} > {label}" for label in labels if cell["by"]]

    cells = matching(cells, address.column, "column", lambda cell: [cell["column"]])
    cells = matching(cells, address.row, "row", row_names)
    if len(cells) > 1:
        offered = "; ".join(row_names(cell)[-1] for cell in cells)
        raise SpecError(f"{len(cells)} rows match {address.row}", f"Give a path: {offered}.")
    return cells[0]


def records_behind(cell: Row, roles: Roles, groups: Groups) -> Trace:
    """The records of the cell's `by` group must be those stored."""
    assert roles.time
    carried = [*filter(None, [roles.subject]), *roles.reasons]
    steps = groups.steps.given(carried=carried, levels=groups.levels_of(cell["column"]), outcome=cell["outcome"])
    records = [
        {column.name: row[column.alias] for column in carried}
        | {roles.time.name: row["time"], "outcome": OUTCOMES[row["outcome"]]}
        for row in steps.rows("data/traced")
    ]
    place = " > ".join(filter(None, [cell["by"], cell["label"]]))
    return Trace(f"{place}, {cell['column']}: {count(len(records), 'record')}", records)
