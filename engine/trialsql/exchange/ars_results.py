"""A table's cells as ARS results."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from trialsql.analyses.core.results import Description
from trialsql.analyses.core.rounding import number_text, ratio_text
from trialsql.spec.ars.counts import CountLayout
from trialsql.spec.ars.layout import EVERYBODY, Partition
from trialsql.spec.ars.methods import PLACEHOLDER
from trialsql.spec.ars.summaries import ArsSummaryLayout

Cell = Mapping[str, Any]
Json = dict[str, Any]


def operation_result(operation: str, pattern: str | None, groups: Sequence[Json], cell: Cell, statistic: str) -> Json:
    """A value that does not exist, such as a p-value without events, is empty."""
    value = cell[statistic]
    written: Json = {"operationId": operation, "resultGroups": list(groups), "rawValue": ""}
    if value is not None:
        written["rawValue"] = repr(value).removesuffix(".0")
        if pattern and (found := PLACEHOLDER.search(pattern)):
            decimals = min(len(found[2] or ""), 15)
            is_percentage = statistic == "pct"
            text = (
                ratio_text(100 * cell["n"], cell["denom"], decimals) if is_percentage else number_text(value, decimals)
            )
            written["formattedValue"] = (
                pattern[: found.start()] + text.rjust(len(found[0])) + pattern[found.end() :]
            ).strip()
    return written


def layout_results(layout: CountLayout | ArsSummaryLayout, description: Description) -> Iterator[Json]:
    """The results of an analysis that was read from ARS, under its own ids."""
    if isinstance(layout, CountLayout):
        return _count_results(layout, description)
    return _measure_results(layout, description)


def _measure_results(layout: ArsSummaryLayout, description: Description) -> Iterator[Json]:
    """A combination of groups in which no record has a value has no results."""
    cells = [
        cell for measure in description.measures if bool(measure.compared) == layout.is_test for cell in measure.cells
    ]
    columns: list[tuple[str | None, dict[str, Json]]] = [(EVERYBODY, {})]
    if layout.is_test:
        columns = [(None, {grouping.id: {} for grouping in layout.pooled})]
    elif layout.columns:
        columns = _groups(layout.columns, cells, "column_label")
    for label, of_column in columns:
        for cell in (cell for cell in cells if cell["column_label"] == label):
            chosen = of_column | {
                each.grouping.id: {"groupId": each.ids[level]} if each.ids else {"groupValue": level}
                for each, level in zip(layout.by, cell["groups"], strict=True)
            }
            groups = [{"groupingId": grouping.id, **chosen[grouping.id]} for grouping in layout.groupings]
            for operation, statistic in layout.statistics:
                yield operation_result(operation.id, operation.result_pattern, groups, cell, statistic)


def _count_results(layout: CountLayout, description: Description) -> Iterator[Json]:
    every_cell = list(description.cells)
    sizes = {(cell["subgroup"], cell["column_label"]): cell["denom"] for cell in every_cell}
    cells = [cell for cell in every_cell if len(cell["terms"]) == len(layout.levels)]
    by_place = {(c["subgroup"], c["column_label"], c["block"], c["terms"]): c for c in cells}
    columns = _groups(layout.columns, cells, "column_label") if layout.columns else [(EVERYBODY, {})]
    if layout.is_test and layout.columns:
        columns = [(label, {layout.columns.grouping.id: {}}) for label, _ in columns if label != description.control]
    subgroups = _groups(layout.subgroups, every_cell, "subgroup") if layout.subgroups else [(None, {})]
    rows = dict.fromkeys((cell["block"], cell["terms"]) for cell in cells)
    for (subgroup, of_subgroup), (block, terms), (column, of_column) in product(subgroups, rows, columns):
        chosen = of_subgroup | of_column
        chosen |= {
            g.id: {"groupId": group.id} for g, group in zip(layout.declared, layout.blocks[block - 1], strict=True)
        }
        chosen |= {g.id: {"groupValue": term} for g, term in zip(layout.levels, terms, strict=True)}
        groups = [{"groupingId": grouping.id, **chosen[grouping.id]} for grouping in layout.groupings]
        # A subgroup's page leaves out the terms that it does not have.
        cell = by_place.get((subgroup, column, block, terms)) or _empty_cell(sizes.get((subgroup, column), 0))
        for operation, statistic in layout.statistics:
            yield operation_result(operation.id, operation.result_pattern, groups, cell, statistic)


def _empty_cell(denom: int) -> Cell:
    return {"n": 0, "events": 0, "denom": denom, "pct": 0.0 if denom else None, "p_value": None}


def _groups(partition: Partition, cells: list[Cell], column: str) -> list[tuple[str | None, dict[str, Json]]]:
    """Each group's label in the cells, and how a result refers to the group."""
    grouping = partition.grouping.id
    if partition.values:
        return [(label, {grouping: {"groupId": group}}) for group, label in partition.labels.items()]
    return [(label, {grouping: {"groupValue": label or ""}}) for label in dict.fromkeys(c[column] for c in cells)]
