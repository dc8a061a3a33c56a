"""Finds the cell that a user names to `trialsql trace`, among the rows of a result."""

from collections.abc import Callable

from trialsql.analyses.base import CellAddress
from trialsql.analyses.core.table import MISSING
from trialsql.compiler.steps import Row
from trialsql.errors import SpecError, did_you_mean

_MAX_ROWS_OFFERED = 8


def find_cell(cells: list[Row], address: CellAddress) -> Row:
    """Each cell has `row_order`, `column_order`, `column_label` and `path`, the labels from its top parent to itself.

    With subgroups it also has `subgroup_variable` and `subgroup`, and with columns under each arm `across`.
    It may have `other_paths` that name it too.
    """
    if cells and cells[0].get("subgroup_variable"):
        cells = _in_subgroup(cells, address.subgroup)
    elif address.subgroup:
        raise SpecError("The table has no subgroups", "Leave out --subgroup.")
    cells = matching(cells, address.column, "column", _column_names)
    cells = matching(cells, address.row, "row", _row_names)
    if len(rows := {cell["row_order"]: cell["path"] for cell in cells}) > 1:
        offered = [f"{order} ({' > '.join(path)})" for order, path in rows.items()][:_MAX_ROWS_OFFERED]
        raise SpecError(f"{len(rows)} rows match {address.row}", f"Give a path or a number: {'; '.join(offered)}.")
    if len(cells) > 1:
        offered = [_column_names(cell)[-1] for cell in cells]
        raise SpecError(f"{len(cells)} columns match {address.column}", f"Choose from {'; '.join(offered)}.")
    return cells[0]


def _column_names(cell: Row) -> list[str]:
    return [cell["column_label"], *([f"{cell['column_label']} > {cell['across']}"] if cell.get("across") else [])]


def _in_subgroup(cells: list[Row], subgroup: str | None) -> list[Row]:
    def names(cell: Row) -> list[str]:
        value = cell["subgroup"] or MISSING
        return [f"{cell['subgroup_variable']}={value}", value]

    found = matching(cells, subgroup, "subgroup", names) if subgroup else cells
    if len(choices := dict.fromkeys(names(cell)[0] for cell in found)) > 1:
        raise SpecError("The table has several subgroups", f"Choose one with --subgroup: {', '.join(choices)}.")
    return found


def matching(cells: list[Row], wanted: str, noun: str, names: Callable[[Row], list[str]]) -> list[Row]:
    """The cells that have `wanted` among their names, in any case, or else as their `<noun>_order`."""
    for spelling in (str, _folded):
        if found := [cell for cell in cells if spelling(wanted) in map(spelling, names(cell))]:
            return found
    if found := [cell for cell in cells if str(cell.get(f"{noun}_order")) == wanted.strip()]:
        return found
    raise SpecError(f"The table has no {noun} {wanted}", did_you_mean(wanted, (names(cell)[-1] for cell in cells)))


def _folded(text: str) -> str:
    return ">".join(part.strip() for part in text.casefold().split(">"))


def _row_names(cell: Row) -> list[str]:
    """Every ending of each of its paths."""
    paths = [*cell.get("other_paths", ()), cell["path"]]
    return [" > ".join(path[start:]) for path in paths for start in range(len(path))]
