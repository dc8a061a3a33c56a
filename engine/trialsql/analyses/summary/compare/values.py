"""Tests on continuous variables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from trialsql.analyses.core.comparisons import samples
from trialsql.analyses.core.comparisons.exact_ranks import RankSums, check_size
from trialsql.analyses.core.comparisons.outcome import Outcome
from trialsql.analyses.core.comparisons.samples import Sample
from trialsql.analyses.core.results import ResultTable
from trialsql.analyses.summary.compare.cells import EMPTY_ARM, CellSet, Tested
from trialsql.analyses.summary.compare.request import Request
from trialsql.analyses.summary.variables import Continuous
from trialsql.compiler.steps import Row, Steps

# The database sorts every difference between a distinct value of one arm and one of the other.
MAX_DIFFERENCES = 25_000_000

_RANK_TESTS = ("kruskal_wallis", "wilcoxon", "wilcoxon_exact")
_RANKED = ResultTable("ranked_cells", "contrast:whole block:whole cell:whole", "contrast cell")
_PLACES = ResultTable(
    "shift_places",
    "contrast:whole block:whole arm_cell:whole control_cell:whole pairs:whole lower_place:whole upper_place:whole",
    "contrast",
)
_TOO_MANY = "the arms have too many distinct values for a Hodges-Lehmann estimate"
_NO_LIMITS = "there are too few values for Hodges-Lehmann limits"


@dataclass(frozen=True)
class _Contrast:
    """A test to make, and the cells that it takes. Of two, the control is the second."""

    tested: Tested
    cells: list[int]

    @property
    def block(self) -> int:
        return self.tested.variable.block


def value_tests(request: Request, steps: Steps, sets: Sequence[CellSet]) -> Iterator[Tested]:
    variables = [variable for variable in request.design.continuous if request.tests_of(variable)]
    contrasts = [found for variable in variables for each in sets for found in _contrasts(request, variable, each)]
    if not contrasts:
        return
    blocks = [variable.block for variable in variables]
    steps = steps.add("cell_values", "compare/cell_values", blocks=blocks).keep("cell_values")
    rows = steps.rows("compare/moments", source="cell_values", keys="block, cell", value="value")
    sums = {(row["block"], row["cell"]): row for row in rows}
    ranked = []
    for contrast in contrasts:
        test = contrast.tested.test
        present = [cell for cell in contrast.cells if (contrast.block, cell) in sums]
        if contrast.tested.column and present != contrast.cells:
            yield contrast.tested
        elif test in _RANK_TESTS:
            ranked.append(replace(contrast, cells=present))
        else:
            found = [_sample(sums[contrast.block, cell]) for cell in present]
            yield replace(contrast.tested, outcome=_on_means(test, found, request.confidence))
    if ranked:
        yield from _rank_tests(request, steps, dict(enumerate(ranked, 1)), sums)


def _contrasts(request: Request, variable: Continuous, each: CellSet) -> Iterator[_Contrast]:
    if variable.block not in each.described:
        return
    decimals = each.described[variable.block][0]["data_decimals"]

    def contrast(test: str, column: str | None, *labels: str) -> _Contrast:
        tested = Tested(variable, each.place, test, Outcome(reason=EMPTY_ARM), column, data_decimals=decimals)
        return _Contrast(tested, [each.cells[label] for label in labels])

    if variable.given.test == "paired_t":
        yield from (contrast("paired_t", column, column) for column in each.cells)
    elif variable.given.test:
        yield contrast(variable.given.test, None, *each.arms)
    for test in request.comparisons_of(variable):
        yield from (contrast(test, column, column, each.control) for column in each.compared)


def _sample(row: Row) -> Sample:
    return Sample(row["n"], row["mean"], row["squares"])


def _on_means(test: str, found: list[Sample], confidence: float) -> Outcome:
    if test == "anova":
        return samples.anova(found)
    if test == "paired_t":
        return samples.paired_t(found[0], confidence)
    return (samples.welch if test == "welch" else samples.t_test)(found[0], found[1], confidence)


def _rank_tests(
    request: Request, steps: Steps, contrasts: dict[int, _Contrast], sums: dict[tuple[int, int], Row]
) -> Iterator[Tested]:
    members = ((number, contrast.block, cell) for number, contrast in contrasts.items() for cell in contrast.cells)
    steps.engine.put(_RANKED.name, _RANKED.of_rows(members))
    steps = steps.add("ranks", "compare/ranks")
    rows = steps.rows("compare/moments", source="ranks", keys="contrast, cell", value="mean_rank")
    ranks = {(row["contrast"], row["cell"]): _sample(row) for row in rows}
    found = {number: [ranks[number, cell] for cell in contrast.cells] for number, contrast in contrasts.items()}
    ties = _ties(
        request,
        steps,
        {number: found[number] for number, each in contrasts.items() if each.tested.test == "wilcoxon_exact"},
    )
    outcomes, places = {}, []
    for number, contrast in contrasts.items():
        if contrast.tested.test == "kruskal_wallis":
            outcomes[number] = samples.kruskal_wallis(found[number])
            continue
        arm, control = found[number]
        if number in ties:
            exact = RankSums(ties[number], arm)
            outcomes[number], ends = exact.test(), exact.limit_places(request.confidence)
        else:
            outcomes[number], ends = (
                samples.wilcoxon(arm, control),
                samples.moses_places(arm, control, request.confidence),
            )
        one, other = (sums[contrast.block, cell]["distinct_values"] for cell in contrast.cells)
        if one * other > MAX_DIFFERENCES:
            outcomes[number] = replace(outcomes[number], reason=_TOO_MANY)
        else:
            places.append((number, contrast.block, *contrast.cells, arm.n * control.n, *ends))
    if places:
        steps.engine.put(_PLACES.name, _PLACES.of_rows(places))
        for row in steps.rows("compare/shifts"):
            outcomes[row["contrast"]] = _with_shift(outcomes[row["contrast"]], row)
    yield from (replace(contrasts[number].tested, outcome=outcome) for number, outcome in outcomes.items())


def _ties(request: Request, steps: Steps, exact: dict[int, list[Sample]]) -> dict[int, list[int]]:
    """For the exact tests: the subjects at each distinct value, in order."""
    ties: dict[int, list[int]] = defaultdict(list)
    if exact:
        run = request.design.scope.run
        with run.checking("compare", "tests"):
            check_size(max(arm.n + control.n for arm, control in exact.values()))
        run.stop_if_refused()
        for row in steps.rows("compare/ties", contrasts=list(exact)):
            ties[row["contrast"]].append(row["subjects"])
    return ties


def _with_shift(outcome: Outcome, row: Row) -> Outcome:
    lower, upper = row["lower_limit"], row["upper_limit"]
    reason = outcome.reason or (_NO_LIMITS if None in (lower, upper) else None)
    if outcome.reason:
        lower = upper = None
    return replace(outcome, estimate=row["estimate"], lower=lower, upper=upper, reason=reason)
