"""Each count against the control's, through the SQL that occurrence tables use."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from trialsql.analyses.core.comparisons.outcome import Outcome
from trialsql.analyses.core.results import ResultTable
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.compare.cells import EMPTY_ARM, CellSet, Tested
from trialsql.analyses.summary.compare.counts import MEETS, LevelCounts
from trialsql.analyses.summary.compare.request import Request
from trialsql.analyses.summary.variables import Categorical, Summarised
from trialsql.compiler.steps import Row, Steps
from trialsql.errors import did_you_mean

_PAIRS = ResultTable("pairs", "pair_key:whole n1:whole denom1:whole n0:whole denom0:whole", "pair_key")
_NO_EVENTS = "neither arm has such a subject"


class _Pair(NamedTuple):
    """The counts (n1, denom1, n0, denom0) of a column and the control: as printed, and in each stratum."""

    overall: tuple[int, ...]
    strata: tuple[tuple[int, ...], ...]


def printed_counts(rows: Sequence[Row]) -> dict[str | None, dict[str, tuple[int, int]]]:
    """A variable's count and denominator by level and column, except in the row Missing."""
    numbers = {(row["level"], row["column_label"], row["statistic"]): row["value"] for row in rows}
    counts: dict[str | None, dict[str, tuple[int, int]]] = defaultdict(dict)
    for (level, column, statistic), value in numbers.items():
        if statistic == "count" and level != MISSING:
            counts[level][column] = int(value), int(numbers[level, column, "denom"])
    return counts


def proportion_tests(request: Request, steps: Steps, sets: Sequence[CellSet]) -> Iterator[Tested]:
    variables = [variable for variable in request.counted if request.comparisons_of(variable)]
    if not variables:
        return
    is_stratified = any(map(request.is_stratified, request.proportions.tests))
    counts = LevelCounts(request, steps, variables, is_stratified=True) if is_stratified else None
    wanted = [found for variable in variables for found in _pairs(request, variable, sets, counts)]
    # Cells with the same counts share a key, and its results.
    keys = {pair: key for key, pair in enumerate(dict.fromkeys(pair for _, pair in wanted if pair), 1)}
    steps.engine.put("pairs", _PAIRS.of_rows((key, *pair.overall) for pair, key in keys.items()))
    if is_stratified:
        rows = ((key, *stratum) for pair, key in keys.items() for stratum in pair.strata)
        steps.engine.put("stratum_pairs", _PAIRS.of_rows(rows))
    steps = request.proportions.add_steps(steps).keep(*request.proportions.steps_to_store)
    for test in request.proportions.tests:
        results = {row["pair_key"]: row for row in steps.result(request.proportions.step_of(test)).to_pylist()}
        for tested, pair in wanted:
            outcome = _outcome(request, test, pair, results.get(keys[pair], {})) if pair else tested.outcome
            yield replace(tested, test=test, outcome=outcome)


def _pairs(
    request: Request, variable: Summarised, sets: Sequence[CellSet], counts: LevelCounts | None
) -> Iterator[tuple[Tested, _Pair | None]]:
    """Each comparison's place, with its counts unless an arm has no subjects."""
    named = request.levels_of(variable)
    total = variable.total_label if isinstance(variable, Categorical) else None
    printed = [(each, printed_counts(each.described.get(variable.block, ()))) for each in sets]
    levels = list(dict.fromkeys(str(level) for _, found in printed for level in found))
    for name in (name for name in named or () if name not in levels):
        remedy = f"{did_you_mean(name, levels)} A format declares a level that nobody has."
        request.design.scope.run.refuse(f"{variable.name} has no level {name}", remedy, *variable.key, "compare")
    for each, found in printed:
        for level in (level for level in found if (level in named if named else not total or level != total)):
            for column in each.compared:
                (n1, denom1), (n0, denom0) = found[level][column], found[level][each.control]
                strata = (
                    _in_strata(counts, variable, level, each.cells[column], each.cells[each.control]) if counts else ()
                )
                pair = _Pair((n1, denom1, n0, denom0), strata) if denom1 and denom0 else None
                yield Tested(variable, each.place, "", Outcome(reason=EMPTY_ARM), column, level), pair


def _in_strata(
    counts: LevelCounts, variable: Summarised, level: str | None, *cells: int
) -> tuple[tuple[int, ...], ...]:
    is_total = isinstance(variable, Categorical) and level == variable.total_label
    sides = []
    for cell in cells:
        levels = counts.levels(variable, cell).items()
        n = {stratum: found.total() if is_total else found[level or MEETS] for stratum, found in levels}
        sides.append({name: (n.get(name, 0), size) for name, size in counts.denominators(variable, cell).items()})
    arm, control = sides
    return tuple((*arm[stratum], *control[stratum]) for stratum in sorted(arm.keys() & control.keys()))


def _outcome(request: Request, test: str, pair: _Pair, row: Row) -> Outcome:
    estimate = row.get("estimate")
    if test == "risk_difference" and not request.strata:
        n1, denom1, n0, denom0 = pair.overall
        estimate = 100 * (n1 * denom0 - n0 * denom1) / (denom1 * denom0)
    is_complete = row.get("p_value", row.get("lower_limit")) is not None
    return Outcome(
        estimate,
        row.get("se"),
        row.get("lower_limit"),
        row.get("upper_limit"),
        row.get("statistic"),
        df=1 if "statistic" in row else None,
        p_value=row.get("p_value"),
        reason=None if is_complete else request.proportions.reason(test) or _NO_EVENTS,
    )
