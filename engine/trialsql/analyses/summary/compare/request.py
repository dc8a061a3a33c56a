"""The tests that a summary asks for, checked against its variables."""

from dataclasses import dataclass, field
from typing import get_args

from trialsql.analyses.core.comparisons.methods import METHODS, p_columns
from trialsql.analyses.core.comparisons.one_arm import Limits
from trialsql.analyses.core.comparisons.proportions import Proportions
from trialsql.analyses.core.comparisons.strata import UNUSED_STRATA, Strata, find_strata
from trialsql.analyses.summary.compare.spec import CompareSettings, CountTest, TwoSampleTest, ValueTest
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.errors import SpecError

SCORED_TESTS = ("cmh_row_means", "cmh_correlation")


@dataclass
class Request:
    """`strata_of_subjects` is whether the strata come from ADSL, and not from the records."""

    design: SummaryDesign
    confidence: float
    strata: Strata = field(default_factory=Strata)
    strata_of_subjects: bool = True
    proportions: Proportions = field(default_factory=Proportions)
    two_sample_tests: list[str] = field(default_factory=list)

    @property
    def counted(self) -> list[Categorical | WhereRow]:
        return [variable for variable in self.design.variables if isinstance(variable, Categorical | WhereRow)]

    @property
    def stratified(self) -> list[Categorical | WhereRow]:
        """The variables with any stratified result."""
        return [each for each in self.counted if any(map(self.is_stratified, self.tests_of(each)))]

    def comparisons_of(self, variable: Summarised) -> list[str]:
        """Its tests against the control."""
        if not variable.given.compare:
            return []
        return self.two_sample_tests if isinstance(variable, Continuous) else self.proportions.tests

    def tests_of(self, variable: Summarised) -> list[str]:
        return [*filter(None, [variable.given.test]), *self.comparisons_of(variable)]

    def p_name(self, variable: Summarised, test: str) -> str:
        """What `statistics` calls the p-value of a test that prints under a column."""
        return p_columns([*self.comparisons_of(variable), *(["paired_t"] if test == "paired_t" else [])])[test]

    def limits_of(self, variable: Summarised) -> Limits | None:
        return None if isinstance(variable, Continuous) else variable.given.limits or self.design.spec.limits

    def is_stratified(self, test: str | None) -> bool:
        return bool(self.strata and test and METHODS[test].takes_strata)

    def spans_across(self, variable: Summarised) -> bool:
        """Whether its test takes the columns under an arm as strata, and is not made within each."""
        across = self.design.across
        is_stratum = across and any(factor.name == across.factor.name for factor in self.strata.factors)
        return bool(is_stratum) and self.is_stratified(variable.given.test)

    def levels_of(self, variable: Summarised) -> list[str] | None:
        """The levels that are compared with the control, if not all."""
        named = variable.given.compare
        if isinstance(variable, Categorical) and isinstance(named, list):
            return [variable.factor.label_of(level) for level in named]
        return None


def resolve_request(design: SummaryDesign) -> Request:
    """Faults are recorded on the run."""
    compare = design.spec.compare
    request = Request(design, (compare and compare.confidence) or design.spec.confidence)
    if compare:
        _find_strata(request, compare)
        _set_comparisons(request, compare)
    for variable in design.variables:
        _check_variable(request, variable)
        if isinstance(variable, Categorical) and variable.given.test in SCORED_TESTS and has_values(variable):
            variable.records.carry(f"{variable.column}_score", variable.factor.variable.sql)
    run = design.scope.run
    if request.strata and not request.stratified and not run.problems:
        run.refuse(*UNUSED_STRATA, "compare", "strata")
    if design.spec.limits and not request.counted and not run.problems:
        run.refuse("limits is for percentages, and there are none", "Put mean_lower and mean_upper in stats.", "limits")
    return request


def has_values(variable: Categorical) -> bool:
    """Whether its own values are its scores."""
    return variable.factor.variable.kind == "number" and "/" not in (variable.given.var or "")


def _find_strata(request: Request, compare: CompareSettings) -> None:
    scope = request.design.scope
    try:
        for name in compare.strata:
            scope.subject(name.partition("/")[0].strip())
    except SpecError:
        request.strata_of_subjects = False
    request.strata = find_strata(scope, compare.strata, "compare", "strata", of_subjects=request.strata_of_subjects)


def _set_comparisons(request: Request, compare: CompareSettings) -> None:
    design = request.design
    has_own_test = any(request.is_stratified(variable.given.test) for variable in design.variables)
    if has_own_test and compare.model_fields_set == {"strata"}:
        return
    defaults = [*compare.default_tests, "t_test"]
    tests: list[str] = list(dict.fromkeys(compare.tests)) or defaults
    request.two_sample_tests = [test for test in tests if test in get_args(TwoSampleTest)]
    of_counts = [test for test in tests if test not in request.two_sample_tests]
    request.proportions = Proportions(
        of_counts, design.columns.control, compare.interval, request.confidence, request.strata
    )
    # A variable that was not found has a fault of its own, and might have used the test.
    if len(design.variables) < len(design.spec.variables):
        return
    used = {test for variable in design.variables for test in request.comparisons_of(variable)}
    for test in (test for test in compare.tests if test not in used):
        wanted = "a categorical variable or a where row" if test in of_counts else "a continuous variable"
        cause = f"{test} needs {wanted}, and none is compared"
        design.scope.run.refuse(cause, "Add one, or remove the test.", "compare", "tests")


def _check_variable(request: Request, variable: Summarised) -> None:
    given, design = variable.given, request.design

    def refuse(cause: str, remedy: str, key: str) -> None:
        design.scope.run.refuse(cause, remedy, *variable.key, key)

    is_continuous = isinstance(variable, Continuous)
    suited = get_args(ValueTest if is_continuous else CountTest)
    if given.test and given.test not in suited:
        cause = f"{given.test} is no test for {'continuous values' if is_continuous else 'counts'}"
        refuse(cause, f"Choose from {', '.join(suited)}, or change the type of {variable.name}.", "test")
    if given.limits and is_continuous:
        refuse("limits is for percentages", "Put mean_lower and mean_upper in stats.", "limits")
    if isinstance(given.compare, list) and not isinstance(variable, Categorical):
        refuse(f"{variable.name} has no levels to compare", "Give true or false.", "compare")
    elif given.compare and "compare" in given.model_fields_set and not request.comparisons_of(variable):
        refuse(f"The table has no comparison for {variable.name}", "Add one to the table's compare.", "compare")
    if request.spans_across(variable) and design.across and (design.across.repeats or isinstance(variable, WhereRow)):
        cause = f"A subject may be under several values of {design.across.factor.name}, so they are no strata"
        refuse(cause, "Remove it from strata, or test a categorical variable by its baseline.", "test")
    is_stratified = any(map(request.is_stratified, request.comparisons_of(variable)))
    if is_stratified and isinstance(variable, Categorical) and variable.denominator == "arm_observed":
        refuse("A stratified comparison cannot take this denominator", "Use observed or population.", "denominator")
