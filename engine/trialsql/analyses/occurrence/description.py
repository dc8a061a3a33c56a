"""An occurrence table in the terms of ARM and ARS."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from trialsql.analyses.core.comparisons.methods import exchange_method, pattern
from trialsql.analyses.core.comparisons.one_arm import limits_method
from trialsql.analyses.core.results import Description, Grouping, Measure, Method, Operation
from trialsql.analyses.occurrence.blocks import BoundBlock
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.levels import BoundLevel
from trialsql.compiler.steps import Row
from trialsql.data.value_format import Format
from trialsql.data.variable import TREATMENT
from trialsql.spec.raw import KeyPath

_RULES = (
    " Queries, derived variables, worst grades, formats, lookups, periods and a row's own denominator apply as the"
    " program says."
)


def describe(design: OccurrenceDesign, cells: pa.Table) -> Description:
    scope, columns, spec = design.scope, design.columns, design.spec
    levels = [level.factor.name.upper() for level in design.levels if level is not design.across]
    variables = [name for name in levels if not TREATMENT.fullmatch(name)]
    formats: dict[KeyPath, Format] = {}
    for level in design.levels:
        key = "format" if level is design.across else "preloadfmt"
        formats |= {(*level.key, key): level.factor.format} if level.factor.format else {}
        formats |= {(*level.key, "informat"): level.informat} if level.informat else {}
    factors = [*(period.treatment for period in columns.periods), *columns.subgroups, *design.by]
    labels = cells["column_label"].unique().to_pylist()
    arms = [label for label in labels if label not in columns.pools]
    arms_of = {label: columns.pools.get(label, [label]) or arms for label in labels}
    is_implied = variables == levels and not (spec.rows or spec.any_label)
    return Description(
        scope.data,
        "OCCURRENCE DATA STRUCTURE",
        variables or ["USUBJID"],
        scope.adsl,
        spec.population or "SAFFL",
        {"levels": [{"var": name} for name in levels]} if is_implied else {},
        formats,
        has_all_formats=not any(factor.format for factor in factors),
        treatments=[period.treatment.name.upper() for period in columns.periods],
        columns={label: columns.values_of(members) for label, members in arms_of.items()},
        control=columns.control,
        measures=_measures(design, cells, [label for label in labels if label not in columns.uncompared]),
        cells=_with_terms(design, cells),
    )


def _with_terms(design: OccurrenceDesign, cells: pa.Table) -> Iterator[Row]:
    """The cells, each with `terms`, the values of its row's terms, and `grade`, which is None unless it has one."""
    for cell in cells.to_pylist():
        is_grade = cell["row_type"] in ("grade", "missing")
        depth = cell["depth"] - design.blocks[cell["block"] - 1].depth - is_grade
        levels = [value or "" for name, value in cell.items() if re.fullmatch(r"level\d+", name)]
        grade = next(filter(None, levels[depth:]), "") if is_grade else cell.get("across")
        yield cell | {"terms": tuple(levels[:depth]), "grade": grade}


def _measures(design: OccurrenceDesign, cells: pa.Table, compared: list[str]) -> Iterator[Measure]:
    shapes: dict[tuple[int, str, int, bool], list[Row]] = defaultdict(list)
    for cell in _with_terms(design, cells):
        grade = [] if cell["grade"] is None else [cell["grade"]]
        cell["groups"] = [*(cell[key] or "" for key in design.by_keys), *cell["terms"], *grade]
        subgroup = "" if cell["subgroup"] is None else cell["subgroup_variable"]
        shapes[cell["block"], subgroup, len(cell["terms"]), bool(grade)].append(cell)
    for (number, subgroup, depth, is_graded), found in sorted(shapes.items(), key=lambda shape: shape[0][0]):
        block = design.blocks[number - 1]
        levels = [*block.terms[:depth], *([block.grade] if is_graded and block.grade else [])]
        counts = _counts(design, block, subgroup, levels, found)
        yield counts
        if limits := design.spec.limits:
            method = limits_method(limits, design.confidence, design.spec.decimals)
            yield replace(counts, name=f"{counts.name}: confidence limits", method=method)
        if design.exposures:
            yield replace(counts, name=f"{counts.name}: rates", method=_rates(design))
        for label in compared:
            for method in _comparisons(design, counts.method.needs_program):
                name = f"{counts.name}: {method.name}, {label} against {design.columns.control}"
                own = [cell for cell in found if cell["column_label"] == label]
                yield replace(counts, name=name, method=method, cells=own, compared=[design.columns.control, label])


def _counts(
    design: OccurrenceDesign, block: BoundBlock, subgroup: str, levels: list[BoundLevel], cells: list[Row]
) -> Measure:
    has_rules = any(level is block.grade or level.factor.format for level in levels) or block.recounts
    factors = [*design.by, *design.columns.subgroups]
    has_rules |= bool(design.spec.query or design.spec.derive) or any(factor.format for factor in factors)
    needs_program = bool(design.event_period or design.lookup or design.sex or block.populations or has_rules)
    operations = [
        Operation("n", "Count of subjects", "XX"),
        *([Operation("denom", "Count of subjects in the denominator", "XX")] if needs_program else []),
        Operation("pct", "Percent of subjects", f"({pattern(design.spec.decimals)})"),
        *([Operation("events", "Count of events", "XX")] if design.spec.events else []),
    ]
    method = Method(
        "RuledCounts" if needs_program else "Counts",
        "Subjects and percentages",
        "Each subject counts once in each group." + _RULES * needs_program,
        tuple(operations),
        needs_program,
    )
    data = design.scope.data.name.upper()
    groupings = [Grouping("ADSL" if f.variable.origin == "adsl" else data, f.name, f.label) for f in design.by]
    groupings += [
        Grouping(_dataset_of(design, level), level.factor.name, level.given_label or level.factor.label)
        for level in levels
    ]
    divided_by = [f"by {name}" for name in (subgroup, *(grouping.name for grouping in groupings)) if name]
    conditions = [*([] if block.counts_adsl else design.scope.filters), *block.conditions]
    return Measure(
        ", ".join([block.label or "Subjects", *divided_by]),
        method,
        cells,
        groupings,
        Grouping("ADSL", subgroup, subgroup) if subgroup else None,
        block.number,
        [condition.text for condition in conditions if condition.is_sas],
        [condition.text for condition in conditions if not condition.is_sas],
        dataset="ADSL" if block.counts_adsl else data,
    )


def _rates(design: OccurrenceDesign) -> Method:
    years = Operation("person_years", "Person-years", "XX.X")
    rate = Operation("rate", "Rate per 100 person-years", pattern(design.spec.decimals))
    return Method("Rates", "Exposure-adjusted rates", "Cases per 100 person-years.", (years, rate))


def _comparisons(design: OccurrenceDesign, needs_program: bool) -> Iterator[Method]:
    comparisons = design.comparisons
    for test in design.tests:
        description = f"{comparisons.description(test)}."
        method = exchange_method(test, description, comparisons.p_columns.get(test), design.spec.decimals)
        if comparisons.is_stratified(test):
            method = replace(method, key=f"{method.key}.Stratified", needs_program=True)
        yield replace(method, key=f"{method.key}.Ruled", needs_program=True) if needs_program else method


def _dataset_of(design: OccurrenceDesign, level: BoundLevel) -> str:
    if design.lookup and level.origin == "lookup":
        return design.lookup.table.name.upper()
    return "ADSL" if level.factor.variable.origin == "adsl" else design.scope.data.name.upper()
