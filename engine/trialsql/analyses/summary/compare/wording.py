"""The footnotes that state each method."""

from collections.abc import Iterator

from trialsql.analyses.core.comparisons.methods import METHODS
from trialsql.analyses.core.comparisons.one_arm import limits_footnote
from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.summary.compare.counts import arm_score_name, is_of_population
from trialsql.analyses.summary.compare.request import SCORED_TESTS, Request, has_values
from trialsql.analyses.summary.variables import Categorical, Summarised
from trialsql.phrases import listed

_TWO_SAMPLE_DETAILS = {
    "t_test": "; difference of means with {level}% t limits",
    "welch": "; difference of means with {level}% t limits",
    "wilcoxon": " (normal approximation, continuity correction); Hodges-Lehmann shift with {level}% Moses limits",
    "wilcoxon_exact": "; Hodges-Lehmann shift with exact {level}% limits",
}


def method_footnotes(request: Request) -> Iterator[str]:
    variables = request.design.variables
    by_test: dict[str, list[str]] = {}
    for variable in (variable for variable in variables if variable.given.test):
        by_test.setdefault(own_test_description(request, variable), []).append(variable.label)
    if by_test:
        tests = "; ".join(
            f"{text} for {listed(labels)}" if len(by_test) > 1 else text for text, labels in by_test.items()
        )
        has_levels = any(isinstance(variable, Categorical) and variable.given.test for variable in variables)
        yield f"p-value: {tests}.{' Missing values are left out.' if has_levels else ''}"
    for method in dict.fromkeys(filter(None, map(request.limits_of, variables))):
        yield limits_footnote(method, request.confidence)
    if sentences := list(_comparisons(request)):
        yield " ".join([*sentences, "Nothing is adjusted for multiplicity."])


def _comparisons(request: Request) -> Iterator[str]:
    if any(map(request.comparisons_of, request.design.continuous)):
        yield from (f"Continuous values: {two_sample_description(request, test)}." for test in request.two_sample_tests)
    if compared := [variable for variable in request.counted if request.comparisons_of(variable)]:
        for test in request.proportions.tests:
            yield f"{METHODS[test].estimate_label or 'Counts'}: {request.proportions.description(test)}."
        if any(isinstance(variable, Categorical) and is_of_population(variable) for variable in compared):
            yield "A level is compared with the rest of N, including any subjects without a value."


def own_test_description(request: Request, variable: Summarised) -> str:
    """That of its key `test`."""
    test = str(variable.given.test)
    if test == "paired_t":
        return f"two-sided {METHODS[test].test} of a mean of 0, within each column"
    text = f"{METHODS[test].test} over all arms"
    if METHODS[test].takes_strata:
        text += f", {request.strata.phrase}"
    if test == "cmh_correlation":
        text += f", with {arm_score_name(request) or 'their order'} as the arms' scores"
    if test in SCORED_TESTS and isinstance(variable, Categorical):
        scored = variable.factor.variable if has_values(variable) else variable.factor.order
        name = scored.name if scored and scored.kind == "number" else "their order"
        text += f", with {name} as the levels' scores"
    return text


def two_sample_description(request: Request, test: str) -> str:
    details = _TWO_SAMPLE_DETAILS[test].format(level=percent_as_typed(request.confidence))
    strata = ", not stratified" if request.strata else ""
    return f"two-sided {METHODS[test].test} against {request.design.columns.control}{strata}{details}"
