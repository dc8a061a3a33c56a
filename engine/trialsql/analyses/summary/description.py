"""A summary in the terms of ARM and ARS."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from trialsql.analyses.base import Tables
from trialsql.analyses.core.comparisons.methods import pattern
from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.results import Description, Grouping, Measure, Method, Operation
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.part import Part
from trialsql.analyses.summary.statistics import statistic_label
from trialsql.analyses.summary.texts import percent_decimals
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.compiler.steps import Row
from trialsql.data.value_format import Format
from trialsql.spec.raw import KeyPath

_COUNT_NAMES = {"count": "n", "denom": "denom", "pct": "pct"}
_RULES = " Derived variables, formats, denominators and the choice of records are as the program says."


def describe(design: SummaryDesign, tables: Tables, parts: Sequence[Part]) -> Description:
    scope, columns = design.scope, design.columns
    labels = tables["denominators"]["column_label"].unique().to_pylist()
    arms = [label for label in labels if label not in columns.pools]
    formats: dict[KeyPath, Format] = {
        (*each.key, "format"): each.factor.format for each in design.categorical if each.factor.format
    }
    if design.across and design.across.factor.format:
        formats["across", "format"] = design.across.factor.format
    others = [*(period.treatment for period in columns.periods), *columns.subgroups, *design.by]
    names = dict.fromkeys([*map(_analysed, design.variables), *(name for part in parts for name in part.analysed)])
    measures = [*_measures(design, tables), *(measure for part in parts for measure in part.measures(tables))]
    return Description(
        scope.data,
        "BASIC DATA STRUCTURE" if "PARAMCD" in scope.data else "ADAM OTHER",
        list(names) or ["USUBJID"],
        scope.adsl,
        design.spec.population or "SAFFL",
        formats=formats,
        has_all_formats=not (design.spec.model or any(factor.format for factor in others)),
        treatments=[period.treatment.name.upper() for period in columns.periods],
        columns={label: columns.values_of(columns.pools.get(label, [label]) or arms) for label in labels},
        control=columns.control,
        measures=measures,
    )


def measure_of(
    design: SummaryDesign, variable: Summarised, method: Method, cells: Sequence[Row], subgroup: str
) -> Measure:
    """A method applied to a variable. The cells' `groups` have `by`, then any `across`, then any level."""
    factors = [*design.by, *([design.across.factor] if design.across else [])]
    factors += [variable.factor] if isinstance(variable, Categorical) else []
    groupings = [grouping_of(design, factor) for factor in factors]
    assert isinstance(variable, Continuous | Categorical | WhereRow)
    own = variable.conditions if isinstance(variable, WhereRow) else variable.records.conditions
    conditions = [*design.scope.filters, *own]
    divided_by = [f"by {name}" for name in (subgroup, *(factor.label for factor in design.by)) if name]
    return Measure(
        ", ".join([variable.label or variable.name, *divided_by]),
        method,
        cells,
        groupings,
        Grouping("ADSL", subgroup, subgroup) if subgroup else None,
        variable.block if own else 0,
        [condition.text for condition in conditions if condition.is_sas],
        [condition.text for condition in conditions if not condition.is_sas],
        variable=_analysed(variable) if isinstance(variable, Continuous) else "USUBJID",
    )


def _measures(design: SummaryDesign, tables: Tables) -> Iterator[Measure]:
    """One for each variable and subgroup variable."""
    variables = {variable.block: variable for variable in design.variables}
    found: dict[tuple[int, str], dict[tuple[Any, ...], Row]] = defaultdict(dict)
    decimals: dict[tuple[int, str], int] = defaultdict(int)
    for row in tables["statistics"].to_pylist():
        variable = variables[row["block"]]
        names = {name: name for name in variable.statistics} if isinstance(variable, Continuous) else _COUNT_NAMES
        if row["statistic"] not in names or not row["column_label"]:
            continue
        values = [*(row[key] for key in design.by_keys), *([row["across"]] if design.across else [])]
        values += [row["level"]] if isinstance(variable, Categorical) else []
        groups = tuple("" if value in (None, MISSING) else value for value in values)
        place = {"subgroup": row["subgroup"] or "", "column_label": row["column_label"], "groups": groups}
        cell = found[variable.block, row.get("subgroup_variable") or ""].setdefault(tuple(place.values()), place)
        is_whole = row["statistic"] in ("count", "denom") and row["value"] is not None
        cell[names[row["statistic"]]] = int(row["value"]) if is_whole else row["value"]
        key = variable.block, row["statistic"]
        decimals[key] = max(decimals[key], len(row["text"].partition(".")[2]))
    for (block, subgroup), cells in sorted(found.items(), key=lambda item: item[0][0]):
        variable = variables[block]
        method = _descriptive(design, variable, decimals) if isinstance(variable, Continuous) else None
        method = method or _counts(design, variable)
        if needs_program(design, variable):
            method = replace(method, description=method.description + _RULES, needs_program=True)
        yield measure_of(design, variable, method, list(cells.values()), subgroup)


def _descriptive(design: SummaryDesign, variable: Continuous, decimals: dict[tuple[int, str], int]) -> Method:
    operations = tuple(
        Operation(name, statistic_label(name, design.spec.confidence), pattern(decimals[variable.block, name]))
        for name in variable.statistics
    )
    about = "Percentiles are by SAS's definition 5, and the variance is on n - 1 degrees of freedom."
    return Method(f"Statistics{variable.block}", "Descriptive statistics", about, operations)


def _counts(design: SummaryDesign, variable: Summarised) -> Method:
    is_of_records = isinstance(variable, Categorical) and variable.records.rule == "all"
    noun = "records" if is_of_records else "subjects"
    denominator = Operation("denom", f"Count of {noun} in the denominator", "XX")
    operations = (
        Operation("n", f"Count of {noun}", "XX"),
        *([denominator] if needs_program(design, variable) else []),
        Operation("pct", f"Percent of {noun}", f"({pattern(percent_decimals(design, variable))})"),
    )
    return Method(f"Counts{variable.block}", "Counts and percentages", f"The {noun} in each group.", operations)


def needs_program(design: SummaryDesign, variable: Summarised) -> bool:
    """Whether conditions and groupings leave out any of what was done."""
    spec, across = design.spec, design.across
    factors = [*design.by, *design.columns.subgroups, *([across.factor] if across else [])]
    has_rules = bool(spec.query or spec.derive or spec.populations or (across and across.groups))
    if isinstance(variable, Categorical):
        factors.append(variable.factor)
        has_rules |= variable.denominator != "population" or variable.counts_absent or bool(variable.total_label)
    if isinstance(variable, WhereRow):
        has_rules |= variable.has_risk_set or bool(across and across.counts_worst)
    if isinstance(variable, Continuous | Categorical):
        has_rules |= variable.records.chooses
    return has_rules or any(factor.format and not factor.format.keeps_values("label") for factor in factors)


def _analysed(variable: Summarised) -> str:
    if isinstance(variable, Continuous):
        return variable.variable.name.upper()
    return variable.factor.name.upper() if isinstance(variable, Categorical) else "USUBJID"


def grouping_of(design: SummaryDesign, factor: Factor) -> Grouping:
    dataset = "ADSL" if factor.variable.origin == "adsl" else design.scope.data.name.upper()
    return Grouping(dataset, factor.name, factor.label)
