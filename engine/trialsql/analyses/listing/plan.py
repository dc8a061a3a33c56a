"""The steps of a listing's query."""

from collections.abc import Mapping
from dataclasses import replace

from trialsql.analyses.listing.design import ListingDesign
from trialsql.analyses.listing.order import SortTerm
from trialsql.compiler.quoting import plain_name
from trialsql.compiler.steps import Steps
from trialsql.formats.datasets.dataset import RECORD

RESULT = "listing"


def listing_steps(
    design: ListingDesign, *, has_record_numbers: bool = True, further: Mapping[str, str] | None = None
) -> Steps:
    """`further` has more columns for the result, as SQL by name. A database's tables have no record numbers."""
    scope, terms = design.scope, design.order.terms
    if has_record_numbers and scope.data.dataset and not design.order.is_given:
        scope.record_numbers, terms = True, [SortTerm(RECORD)]
    shown = {name: variable.sql for name, variable in design.variables.items()} | dict(further or {})
    hidden: dict[str, str] = {}
    order = [replace(term, sql=plain_name(_column_of(term.sql, shown, hidden))) for term in terms]
    steps = scope.steps("listing").given(shown=shown, labelled=design.labelled, by=design.by)
    steps = steps.add("listed_records", hidden=hidden)
    if design.by:
        steps = steps.add("by_groups", "/core/by_groups", source="listed_records")
    return steps.add(RESULT, order=order)


def _column_of(sql: str, shown: Mapping[str, str], hidden: dict[str, str]) -> str:
    """The column that has a value to sort by. One that is not listed is added to `hidden`."""
    if name := next((name for name, other in shown.items() if other == sql), None):
        return name
    name = sql if sql.isidentifier() else f"sort_value{len(hidden) + 1}"
    while name.lower() in map(str.lower, (*shown, *hidden)):
        name += "_"
    hidden[name] = sql
    return name
