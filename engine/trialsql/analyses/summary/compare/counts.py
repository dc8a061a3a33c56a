"""Tests on categorical variables and `where` rows."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from trialsql.analyses.core.comparisons.association import Alternative, cochran_mantel_haenszel, pearson
from trialsql.analyses.core.comparisons.fisher import fisher_exact
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.compare.cells import CellSet, Tested
from trialsql.analyses.summary.compare.request import SCORED_TESTS, Request, has_values
from trialsql.analyses.summary.plan import flags_step
from trialsql.analyses.summary.variables import Categorical, Summarised, WhereRow
from trialsql.compiler.steps import Steps
from trialsql.errors import SpecError
from trialsql.models.matrices import Array

# The two levels of a `where` row.
MEETS, FAILS = "meets", "fails"

_ALTERNATIVES: dict[str, Alternative] = {
    "cmh": "general",
    "cmh_row_means": "row_means",
    "cmh_correlation": "correlation",
}


def add_strata(request: Request, steps: Steps) -> Steps:
    """They end in `subject_strata`."""
    stratum = {"stratum": request.strata.sql}
    if request.strata_of_subjects:
        return steps.add("subject_strata", "/core/treated_population", further=[stratum])
    steps = steps.add("record_strata", "selected_records", further=stratum)
    return steps.add("subject_strata", "compare/subject_strata")


class LevelCounts:
    """The subjects at each level, by variable, cell and stratum. Unless `is_stratified`, the one stratum is ''.

    With `spans`, the first cell under an arm has the subjects of all its cells.
    """

    def __init__(
        self,
        request: Request,
        steps: Steps,
        variables: Sequence[Summarised],
        *,
        is_stratified: bool,
        spans: bool = False,
    ) -> None:
        self._levels: dict[tuple[int, int], dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        self._sizes: dict[int, dict[str, int]] = defaultdict(dict)
        self.scores: dict[int, dict[str, float]] = defaultdict(dict)
        design = request.design
        steps = add_strata(request, steps) if is_stratified else steps
        steps = steps.given(request=request, is_stratified=is_stratified, spans=spans)
        for variable in variables:
            template = "row_counts" if isinstance(variable, WhereRow) else "level_counts"
            score = _score_column(variable)
            for row in steps.rows(f"compare/{template}", variable=variable, flags=flags_step(design), score=score):
                self._levels[variable.block, row["cell"]][row["stratum"]][row["level"]] = row["subjects"]
                if score and row["score"] is not None:
                    scores = self.scores[variable.block]
                    scores[row["level"]] = min(float(row["score"]), scores.get(row["level"], math.inf))
        if any(map(is_of_population, variables)):
            for row in steps.rows("compare/stratum_sizes"):
                self._sizes[row["cell"]][row["stratum"]] = row["subjects"]

    def levels(self, variable: Summarised, cell: int) -> dict[str, Counter[str]]:
        """By stratum. A missing value is no level."""
        found = self._levels[variable.block, cell]
        if isinstance(variable, WhereRow) and is_of_population(variable):
            sizes = self._sizes[cell].items()
            return {
                name: Counter({MEETS: found[name][MEETS], FAILS: size - found[name][MEETS]}) for name, size in sizes
            }
        return found

    def denominators(self, variable: Summarised, cell: int) -> dict[str, int]:
        """By stratum: those of the percentages."""
        if is_of_population(variable):
            return self._sizes[cell]
        return {stratum: levels.total() for stratum, levels in self.levels(variable, cell).items()}


def is_of_population(variable: Summarised) -> bool:
    """Whether its percentages are of the arm's N."""
    if isinstance(variable, WhereRow):
        return not variable.has_risk_set
    return isinstance(variable, Categorical) and variable.denominator == "population"


def tests_over_arms(request: Request, steps: Steps, sets: Sequence[CellSet]) -> Iterator[Tested]:
    run = request.design.scope.run
    for variable in (variable for variable in request.counted if variable.given.test):
        test = str(variable.given.test)
        spans = request.spans_across(variable)
        counts = LevelCounts(request, steps, [variable], is_stratified=request.is_stratified(test), spans=spans)
        arm_scores = _arm_scores(request, steps) if test == "cmh_correlation" else {}
        with run.checking(*variable.key, "test"):
            for each in (each for each in sets if variable.block in each.described):
                # The SQL puts the counts of all the columns under an arm in its first.
                if spans and each.place["across"] != sets[0].place["across"]:
                    continue
                by_arm = [counts.levels(variable, each.cells[arm]) for arm in each.arms]
                strata, levels = _as_tables(by_arm)
                if test in _ALTERNATIVES:
                    of_arms = np.array([arm_scores.get(arm, place) for place, arm in enumerate(each.arms, 1)], float)
                    of_levels = _level_scores(levels, counts.scores[variable.block])
                    outcome = cochran_mantel_haenszel(strata, _ALTERNATIVES[test], of_arms, of_levels)
                else:
                    outcome = (pearson if test == "chi_square" else fisher_exact)(strata.sum(axis=0))
                yield Tested(variable, each.place | ({"across": None} if spans else {}), test, outcome)


def _as_tables(by_arm: Sequence[dict[str, Counter[str]]]) -> tuple[Array, list[str]]:
    """Counts by stratum, arm and level; and the levels."""
    strata = sorted({stratum for arm in by_arm for stratum in arm})
    levels = {level for arm in by_arm for counted in arm.values() for level in counted}
    ordered = sorted(levels, key=lambda level: (level.upper(), level))
    counts = [arm.get(stratum, Counter())[level] for stratum in strata for arm in by_arm for level in ordered]
    return np.array(counts, float).reshape(len(strata), len(by_arm), len(ordered)), ordered


def _score_column(variable: Summarised) -> str | None:
    if not isinstance(variable, Categorical) or variable.given.test not in SCORED_TESTS:
        return None
    if has_values(variable):
        return f"{variable.column}_score"
    return f"{variable.column}_sort" if variable.factor.sort_sql else None


def _level_scores(levels: Sequence[str], scores: dict[str, float]) -> Array:
    if not scores:
        return np.arange(1.0, len(levels) + 1)
    if lacking := [level for level in levels if level not in scores]:
        raise SpecError(f"The level {lacking[0]} has no score", "Add it to the format, or give it a sort number.")
    return np.array([scores[level] for level in levels])


def _arm_scores(request: Request, steps: Steps) -> dict[str, float]:
    if not arm_score_name(request):
        return {}
    scores = {row["arm"]: row["score"] for row in steps.rows("compare/arm_scores") if row["arm"] != MISSING}
    if lacking := [arm for arm, score in scores.items() if score is None]:
        request.design.scope.run.refuse(f"The arm {lacking[0]} has no score", "Give it a sort number.", "treatment")
        return {}
    return scores


def arm_score_name(request: Request) -> str | None:
    """The variable whose values are the arms' scores. Without one they are 1, 2, 3."""
    treatment = request.design.columns.periods[0].treatment
    scored = treatment.order or (None if treatment.format else treatment.variable)
    return scored.name if scored and scored.kind == "number" else None
