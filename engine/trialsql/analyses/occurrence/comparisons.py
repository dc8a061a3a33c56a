"""What an occurrence table has of tests and confidence limits, beyond the steps of the core."""

from collections.abc import Iterator, Sequence
from functools import cache

import pyarrow as pa

from trialsql.analyses.core.comparisons.methods import METHODS, not_estimable_note
from trialsql.analyses.core.comparisons.one_arm import PERCENT_LIMITS, limits_footnote, percent_limits
from trialsql.analyses.core.comparisons.proportions import Proportions
from trialsql.analyses.core.comparisons.strata import UNUSED_STRATA, find_strata
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.spec import OccurrenceCompare
from trialsql.compiler.steps import Row, Steps

LIMITS_COMMENT = "-- The run adds pct_lower and pct_upper to these rows, from n and denom.\n"


def resolve_comparisons(design: OccurrenceDesign, compare: OccurrenceCompare) -> Proportions:
    tests = list(dict.fromkeys(compare.tests or compare.default_tests))
    strata = find_strata(design.scope, compare.strata, "compare", "strata", of_subjects=True)
    comparisons = Proportions(tests, design.columns.control, compare.interval, design.confidence, strata)
    if strata and not any(map(comparisons.is_stratified, tests)):
        design.scope.run.refuse(*UNUSED_STRATA, "compare", "strata")
    return comparisons


def count_missing_strata(design: OccurrenceDesign, steps: Steps) -> None:
    if (strata := design.comparisons.strata) and (subjects := steps.row("faults/missing_strata")["subjects"]):
        design.strata_note = strata.left_out_note(subjects)
        design.scope.run.log.note(design.strata_note)


def with_percent_limits(design: OccurrenceDesign, cells: pa.Table) -> pa.Table:
    if not (method := design.spec.limits):
        return cells
    limits_of = cache(lambda n, denom: percent_limits(n, denom, method, design.confidence))
    limits = list(map(limits_of, cells["n"].to_pylist(), cells["denom"].to_pylist()))
    for end, name in enumerate(PERCENT_LIMITS):
        cells = cells.append_column(name, pa.array([pair[end] for pair in limits], pa.float64()))
    return cells


def method_footnotes(design: OccurrenceDesign) -> Iterator[str]:
    if design.spec.limits:
        yield limits_footnote(design.spec.limits, design.confidence)
    yield from design.comparisons.footnotes()
    orders_by_difference = any(level.sort == "difference" for level in design.levels)
    if design.comparisons.strata and (orders_by_difference or design.difference_threshold is not None):
        yield "Terms are sorted and selected on differences that are not stratified."
    if design.strata_note:
        yield design.strata_note


def not_estimable_notes(design: OccurrenceDesign, cells: Sequence[Row], mark: str) -> list[str]:
    """The reasons for what the table marks as not estimable."""
    comparisons, uncompared = design.comparisons, design.columns.uncompared
    reasons = []
    for test in design.tests:
        name = comparisons.p_columns.get(test) or METHODS[test].estimate_columns[-1]
        lacking = (cell for cell in cells if cell[name] is None and cell["denom"])
        if (reason := comparisons.reason(test)) and any(cell["column_label"] not in uncompared for cell in lacking):
            reasons.append(reason)
    if reasons and not all(cell["denom"] for cell in cells if cell["column_label"] == comparisons.control):
        reasons.append("the control has no subjects")
    return not_estimable_note(reasons, mark)
