"""A summary's tests and limits in the terms of ARM and ARS."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from trialsql.analyses.core.comparisons.methods import METHODS, exchange_method
from trialsql.analyses.core.comparisons.one_arm import limits_method
from trialsql.analyses.core.results import Measure, Method
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.compare.request import Request
from trialsql.analyses.summary.compare.wording import own_test_description, two_sample_description
from trialsql.analyses.summary.description import measure_of, needs_program
from trialsql.analyses.summary.texts import percent_decimals
from trialsql.analyses.summary.variables import Continuous, Summarised
from trialsql.compiler.steps import Row


def comparison_measures(request: Request, numbers: Sequence[Row], labels: Sequence[str]) -> Iterator[Measure]:
    """`numbers` are the rows of `statistics`, and `labels` those of the columns."""
    columns = request.design.columns
    by_block = defaultdict(list)
    for row in numbers:
        by_block[row["block"]].append(row)
    for variable in request.design.variables:
        own = by_block[variable.block]
        in_columns = [row for row in own if row["column_label"]]
        if limits := request.limits_of(variable):
            method = limits_method(limits, request.confidence, percent_decimals(request.design, variable))
            yield from _measures(request, variable, method, in_columns)
        test: str | None = variable.given.test
        if test == "paired_t":
            method = _method(request, variable, test, own_test_description(request, variable), own)
            yield from _measures(request, variable, method, in_columns)
        elif test:
            method = exchange_method(test, f"{own_test_description(request, variable)}.", "p_value", 0)
            method = _marked(request, variable, test, replace(method, key=f"{method.key}.AllArms"))
            arms = [label for label in labels if label not in (MISSING, *columns.pools)]
            yield from _measures(request, variable, method, [row for row in own if not row["column_label"]], arms)
        for test in request.comparisons_of(variable):
            if isinstance(variable, Continuous):
                description = two_sample_description(request, test)
            else:
                description = request.proportions.description(test)
            method = _method(request, variable, test, description, own)
            for label in labels:
                rows = [row for row in own if row["column_label"] == label]
                yield from _measures(request, variable, method, rows, [columns.control, label])


def _method(request: Request, variable: Summarised, test: str, description: str, numbers: Sequence[Row]) -> Method:
    """That of a test whose results are under the columns."""
    estimates = (row["text"] for row in numbers if row["statistic"] == METHODS[test].estimate)
    decimals = max((len(text.partition(".")[2]) for text in estimates), default=0)
    p_name = request.p_name(variable, test) if METHODS[test].test else None
    return _marked(request, variable, test, exchange_method(test, f"{description}.", p_name, decimals))


def _marked(request: Request, variable: Summarised, test: str, method: Method) -> Method:
    """Conditions and groupings cannot state strata."""
    return replace(method, needs_program=request.is_stratified(test) or needs_program(request.design, variable))


def _measures(
    request: Request, variable: Summarised, method: Method, numbers: Sequence[Row], compared: Sequence[str] = ()
) -> Iterator[Measure]:
    """One for each subgroup variable, if `numbers` have any of the method's."""
    design, method = request.design, replace(method, key=f"{method.key}{variable.block}")
    rows = [row for row in numbers if row["statistic"] in method.statistics]
    if not rows:
        return
    # A test over all arms has no level, and perhaps no value of `across`.
    keys = [*design.by_keys, *(["across"] if design.across else []), "level"]
    kept = [key in design.by_keys or rows[0][key] is not None for key in keys]
    cells: dict[str, dict[tuple[object, ...], Row]] = defaultdict(dict)
    for row in rows:
        values = (row[key] for key, is_kept in zip(keys, kept, strict=True) if is_kept)
        groups = tuple("" if value in (None, MISSING) else value for value in values)
        place = {"subgroup": row["subgroup"] or "", "column_label": row["column_label"], "groups": groups}
        cell = cells[row.get("subgroup_variable") or ""].setdefault(tuple(place.values()), place)
        cell[row["statistic"]] = row["value"]
    for subgroup, found in cells.items():
        measure = measure_of(design, variable, method, list(found.values()), subgroup)
        groupings = [grouping for grouping, is_kept in zip(measure.groupings, kept, strict=False) if is_kept]
        is_over_levels = len(measure.groupings) == len(keys) and not kept[-1]
        name = f"{measure.name}: {method.name}"
        if compared and rows[0]["column_label"]:
            name += f", {compared[1]} against {compared[0]}"
        analysed = measure.groupings[-1].variable if is_over_levels else measure.variable
        dataset = measure.groupings[-1].dataset if is_over_levels else measure.dataset
        yield replace(measure, name=name, groupings=groupings, compared=compared, variable=analysed, dataset=dataset)
