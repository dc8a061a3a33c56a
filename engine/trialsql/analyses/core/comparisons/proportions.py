"""Comparisons of two proportions or rates, all in SQL.

They read a step `pairs` that the kind gives, with a row for each `pair_key`: `n1` of `denom1` subjects in a column
against `n0` of `denom0` in the control, and for rates `cases1` in `years1` against `cases0` in `years0`.
With strata the kind also gives `stratum_pairs`, with the same counts for each `pair_key` in each stratum.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from trialsql.analyses.core.comparisons.methods import METHODS, RATIO_DECIMALS, p_columns
from trialsql.analyses.core.comparisons.spec import Interval
from trialsql.analyses.core.comparisons.strata import Strata
from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.compiler.steps import Steps
from trialsql.models.distributions import normal_quantile

_FOLDER = "/core/comparisons"
_INTERVAL_NAMES = {"miettinen_nurminen": "Miettinen-Nurminen", "newcombe": "Newcombe", "wald": "Wald", "sato": "Wald"}
_STRATIFIED_LIMITS = {
    "miettinen_nurminen": "stratified Miettinen-Nurminen limits",
    "newcombe": "stratified Newcombe limits (Yan and Su)",
    "wald": "limits from Sato's variance",
    "sato": "limits from Sato's variance",
}
_RATIO_VARIANCES = {"relative_risk": "Greenland-Robins", "odds_ratio": "Robins-Breslow-Greenland"}
# Each round narrows the search for a score limit 32 times; eight leave about eleven digits.
_SEARCH_ROUNDS = 8
_REASONS = {
    "chi_square": "all or none of the subjects are counted",
    "cmh": "no stratum has both arms and both outcomes",
    "risk_difference": "no stratum has both arms",
    "relative_risk": "a relative risk would be 0 or infinite, or has no variance",
    "odds_ratio": "an odds ratio would be 0 or infinite",
}


@dataclass(frozen=True)
class Proportions:
    """The tests that a spec asks of each column against the control."""

    tests: list[str] = field(default_factory=list)
    control: str = ""
    interval: Interval = "miettinen_nurminen"
    confidence: float = 0.95
    strata: Strata = field(default_factory=Strata)

    @property
    def p_columns(self) -> dict[str, str]:
        return p_columns(self.tests)

    @property
    def ratios(self) -> list[str]:
        return [test for test in self.tests if METHODS[test].is_ratio]

    @property
    def ratio_decimals(self) -> dict[str, int]:
        """By result column."""
        return {column: RATIO_DECIMALS for test in self.ratios for column in METHODS[test].estimate_columns}

    def is_stratified(self, test: str) -> bool:
        return bool(self.strata) and test in self.tests and METHODS[test].takes_strata

    def step_of(self, test: str) -> str:
        """It has `pair_key`, and `p_value` or else `lower_limit` and `upper_limit`; an `estimate` if SQL is needed."""
        return test.replace("_difference", "_limits")

    def add_steps(self, steps: Steps) -> Steps:
        """A step for each test."""
        z = normal_quantile(1 - self.confidence)
        steps = steps.add("search_points", f"{_FOLDER}/search_points")
        steps = steps.add("two_by_two", f"{_FOLDER}/two_by_two", source="stratum_pairs" if self.strata else "pairs")
        for test in self.tests:
            if test == "fisher":
                steps = steps.add(test, f"{_FOLDER}/fisher")
            elif test in ("chi_square", "cmh"):
                steps = steps.add(f"{test}_statistics", f"{_FOLDER}/{test}")
                steps = steps.add(test, f"{_FOLDER}/chi_square_tail", previous=f"{test}_statistics")
            elif test in self.ratios:
                steps = steps.add(f"{test}_logs", f"{_FOLDER}/{test}")
                steps = steps.add(test, f"{_FOLDER}/ratio_limits", previous=f"{test}_logs", z=z)
            elif self.is_stratified(test):
                steps = self._add_stratified_limits(steps, z)
            else:
                steps = self._add_limits(steps, test.removesuffix("_difference"), z)
        return steps

    @property
    def steps_to_store(self) -> list[str]:
        """A run stores these: each round of a stratified search reads the strata, and Spark limits nesting."""
        if not self.is_stratified("risk_difference") or self.interval != "miettinen_nurminen":
            return ["two_by_two"] if any(map(self.is_stratified, self.tests)) else []
        return ["two_by_two", "stratum_sides", *(f"risk_search{number}" for number in range(2, _SEARCH_ROUNDS, 2))]

    def footnotes(self) -> Iterator[str]:
        for test in sorted(self.tests, key=lambda test: test in self.p_columns):
            unadjusted = ", not adjusted for multiplicity" if test in self.p_columns else ""
            yield f"{self.label(test)}: {self.description(test)}{unadjusted}."

    def reason(self, test: str) -> str | None:
        """Why a test may have no result, though both arms have subjects."""
        if not self.strata and test in ("cmh", "risk_difference"):
            return _REASONS["chi_square"] if test == "cmh" else None
        return _REASONS.get(test)

    def label(self, test: str) -> str:
        """What heads its column or row."""
        if test not in self.p_columns:
            return METHODS[test].estimate_label
        return f"p ({METHODS[test].short})" if len(self.p_columns) > 1 else "p"

    def description(self, test: str) -> str:
        level, is_stratified = f"{percent_as_typed(self.confidence)}%", self.is_stratified(test)
        strata = f", {self.strata.phrase}" if self.strata else ""
        if test in self.p_columns:
            name = METHODS[test].test.removesuffix(" of general association")
            correction = "" if test == "fisher" else ", without continuity correction"
            return f"two-sided {name} against {self.control}{strata}{correction}"
        if test in self.ratios:
            method = f"Mantel-Haenszel estimate against {self.control}" if is_stratified else f"against {self.control}"
            return f"{method}{strata}, with {level} {_RATIO_VARIANCES[test] if is_stratified else 'Wald'} limits"
        what = "the rate less that of" if test == "rate_difference" else "percentage points above"
        limits = f"{_INTERVAL_NAMES[self.interval]} limits"
        if is_stratified:
            strata, limits = f"{strata} with Mantel-Haenszel weights", _STRATIFIED_LIMITS[self.interval]
        return f"{what} {self.control}{strata}, with {level} {limits}"

    def _add_limits(self, steps: Steps, measure: str, z: float) -> Steps:
        previous = f"{measure}_sides"
        steps = steps.add(previous, f"{_FOLDER}/sides", measure=measure, z=z)
        if self.interval == "miettinen_nurminen":
            steps, previous = _add_search(steps, "search", previous, measure=measure, z=z)
        parameters = {"measure": measure, "method": self.interval, "z": z, "previous": previous}
        return steps.add(f"{measure}_limits", f"{_FOLDER}/limits", **parameters)

    def _add_stratified_limits(self, steps: Steps, z: float) -> Steps:
        if self.interval != "miettinen_nurminen":
            method = "newcombe" if self.interval == "newcombe" else "sato"
            return steps.add("risk_limits", f"{_FOLDER}/stratified/{method}", z=z)
        steps = steps.add("stratum_sides", f"{_FOLDER}/stratified/sides")
        steps = steps.add("risk_sides", f"{_FOLDER}/stratified/start")
        steps, previous = _add_search(steps, "stratified/search", "risk_sides", measure="risk", z=z)
        return steps.add("risk_limits", f"{_FOLDER}/stratified/score_limits", previous=previous)


def _add_search(steps: Steps, template: str, previous: str, measure: str, z: float) -> tuple[Steps, str]:
    """The steps with each round of a search, and the name of the last."""
    for number in range(1, _SEARCH_ROUNDS + 1):
        step = f"{measure}_search{number}"
        steps = steps.add(step, f"{_FOLDER}/{template}", measure=measure, z=z, previous=previous, round=number)
        previous = step
    return steps, previous
