"""The dot plot of a table's deepest terms: incidence by arm, beside the risk differences."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby
from operator import itemgetter

from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.compiler.steps import Row as Cell
from trialsql.report.document import Figure

_MAX_TERMS_PER_FIGURE = 26


def dot_plots(
    design: OccurrenceDesign, cells: list[Cell], denominators: list[Cell], label: Callable[[Cell], str]
) -> Iterator[Figure]:
    from trialsql.report.plots.dots import DotPlot, DotRow

    difference = f"Risk difference vs {design.columns.control} ({percent_as_typed(design.confidence)}% CI)"
    number = 0
    for subgroup, found in groupby(denominators, lambda size: size.get("subgroup_order", 1)):
        columns = [size for size in found if size["column_label"] not in design.columns.pools]
        arms = [size["column_label"] for size in columns]
        shown = (c for c in cells if c.get("subgroup_order", 1) == subgroup and c["column_label"] in arms)
        rows = []
        for _, row in groupby((cell for cell in shown if _is_deepest(design, cell)), itemgetter("row_order")):
            by_arm = {cell["column_label"]: cell for cell in row}
            percents = {arm: cell["pct"] for arm, cell in by_arm.items() if cell["denom"]}
            limits = itemgetter("risk_diff", "risk_diff_lower", "risk_diff_upper")
            differences = {arm: limits(cell) for arm, cell in by_arm.items() if cell["risk_diff"] is not None}
            rows.append(DotRow(label(by_arm[arms[0]]), percents, differences))
        figures = math.ceil(len(rows) / _MAX_TERMS_PER_FIGURE)
        for part in range(figures):
            number += 1
            plot = DotPlot(
                arms, rows[len(rows) * part // figures : len(rows) * (part + 1) // figures], "Subjects (%)", difference
            )
            caption = design.columns.subgroup_label(columns[0]) if design.columns.subgroups else ""
            yield Figure(f"dots{number if number > 1 else ''}", plot, caption, plot.aspect)


def _is_deepest(design: OccurrenceDesign, cell: Cell) -> bool:
    block = design.blocks[cell["block"] - 1]
    if not design.term_depths:
        return bool(cell["row_type"] == "any")
    return cell["row_type"] in ("term", "uncoded") and cell["depth"] == block.depth + len(block.terms)
