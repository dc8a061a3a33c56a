"""Where a test's result belongs: the cells of a summary, in sets that stand side by side."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from trialsql.analyses.core.comparisons.outcome import Outcome
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.variables import Summarised
from trialsql.compiler.steps import Row, Steps

EMPTY_ARM = "an arm has no data"


@dataclass(frozen=True, eq=False)
class CellSet:
    """One group's cells under one value of `across`: their numbers in the step `cells`, by column label.

    `arms` are those that a test over all arms takes, and `compared` the columns that are set against `control`.
    `described` has each variable's descriptive rows of `statistics` here, by its block.
    """

    place: Row
    cells: dict[str, int]
    arms: list[str]
    compared: list[str]
    control: str
    described: dict[int, list[Row]]


@dataclass(frozen=True)
class Tested:
    """`place` has the group keys and `across`. `column` is None for a test over all arms."""

    variable: Summarised
    place: Row
    test: str
    outcome: Outcome
    column: str | None = None
    level: str | None = None
    data_decimals: int | None = None


def cell_sets(design: SummaryDesign, steps: Steps, described: Sequence[Row]) -> list[CellSet]:
    """In printed order. Subjects without an arm are in no test."""
    columns, keys = design.columns, [*design.group_keys, "across"]
    cells: dict[tuple[str | None, ...], dict[str, int]] = defaultdict(dict)
    for row in sorted(steps.result("cells").to_pylist(), key=lambda row: row["cell"]):
        row["across"] = row.get("across_label")
        cells[tuple(row[key] or None for key in keys)][row["column_label"]] = row["cell"]
    rows: dict[tuple[str | None, ...], dict[int, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in described:
        rows[tuple(row[key] for key in keys)][row["block"]].append(row)
    sets = []
    for values, numbers in cells.items():
        arms = [label for label in numbers if label not in (MISSING, *columns.pools)]
        compared = [label for label in numbers if label not in (MISSING, *columns.uncompared)]
        place = dict(zip(keys, values, strict=True))
        sets.append(CellSet(place, numbers, arms, compared, columns.control, dict(rows[values])))
    return sets
