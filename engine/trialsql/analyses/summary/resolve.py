"""Turns a spec into a SummaryDesign, recording every name that the datasets do not have."""

import math
from collections import Counter
from dataclasses import replace

from trialsql.analyses.base import Run
from trialsql.analyses.core.columns import Columns, by_factors
from trialsql.analyses.core.scope import BoundVariable, Scope, number
from trialsql.analyses.summary.across import resolve_across, series_columns
from trialsql.analyses.summary.conflicts import refuse_conflicts
from trialsql.analyses.summary.design import SummaryDesign, is_occasion
from trialsql.analyses.summary.keep import find_levels, label_name, set_rule
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.spec import SummarySpec, SummaryVariable
from trialsql.analyses.summary.statistics import DEFAULT_LINES, Line, labelled_templates, line_label
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.compiler.quoting import literal
from trialsql.compiler.templates import macros
from trialsql.errors import SpecError

# The keys of a variable that mean nothing for each type.
_UNSUITED = {
    "continuous": ("format", "denominator", "missing", "n_row", "total", "zero_rows", "at_risk"),
    "categorical": ("at_risk",),
    "where": ("type", "format", "keep", "missing", "n_row", "total", "zero_rows"),
}
_IN_UNITS_OF_AVAL = ("BASE", "CHG")
_ADAM_NUMBERS = ("AVAL", "PCHG", *_IN_UNITS_OF_AVAL)


def resolve(spec: SummarySpec, run: Run) -> SummaryDesign:
    """The design, complete only if the run has no problems afterwards."""
    scope = Scope(spec, run, counts_subjects=True)
    columns = Columns(spec, scope, spec.compare.control if spec.compare else None)
    design = SummaryDesign(spec, scope, columns, by_factors(scope, spec.by))
    for label, text in spec.populations.items():
        with run.checking("populations", label):
            columns.add_population(label, text)
    if spec.across:
        with run.checking("across"):
            design.across = resolve_across(design, spec.across)
    section = ""
    for position, given in enumerate(spec.variables):
        section = section if given.section is None else given.section
        with run.checking("variables", position):
            design.variables.append(_variable(design, position + 1, given))
            design.variables[-1].section = section
    with run.checking("keep"):
        set_rule(design, design.records, spec.keep)
    if design.across and design.places_absent:
        design.across.series = series_columns(design)
    _tell_apart(design.variables)
    refuse_conflicts(design)
    return design


def measurement(scope: Scope, name: str) -> BoundVariable:
    """A numeric variable of the records. It is missing where it is not finite, as after a division by zero in SAS."""
    variable = scope.record(name)
    if variable.is_empty:
        return replace(variable, kind="number", sql=literal(math.nan))
    variable = number(variable)
    return replace(variable, sql=macros("summary/values.sql").finite(variable.sql))


def _variable(design: SummaryDesign, block: int, given: SummaryVariable) -> Summarised:
    scope, key = design.scope, ("variables", block - 1)
    if not given.var:
        return _where_row(design, block, given)
    variable = scope.record(label_name(given.var))
    # A file may not say what type an empty variable has.
    is_number = variable.kind == "number" or (variable.is_empty and variable.name.upper() in _ADAM_NUMBERS)
    has_levels = not is_number or given.format or "/" in given.var
    kind = given.type or ("categorical" if has_levels else "continuous")
    _refuse_unsuited(scope.run, block, given, kind, f"{variable.name} is {kind}")
    records = design.records
    if given.where or given.where_sql or given.keep:
        records = Records(f"records{block}", (*key, "keep") if given.keep else ("keep",))
        records.conditions = scope.conditions(given, *key)
        with scope.run.checking(*records.key):
            set_rule(design, records, given.keep or design.spec.keep, given)
    label = given.label if given.label is not None else variable.label or variable.name
    if kind == "continuous":
        return continuous(design, Summarised(block, given, variable.name, label), records)
    found = Categorical(block, given, variable.name, label, find_levels(scope, given.var, given.format), records)
    found.count_lines = _lines(design, block, given, f"{variable.name} is {kind}", of_counts=True)
    records.carry(found.column, macros("summary/values.sql").level(found.factor))
    if found.factor.sort_sql:
        records.carry(f"{found.column}_sort", found.factor.sort_sql)
    found.counts_absent = _counts_absent(design, found)
    return found


def continuous(design: SummaryDesign, entry: Summarised, records: Records) -> Continuous:
    spec, scope, given = design.spec, design.scope, entry.given
    variable = measured = measurement(scope, entry.name)
    lines = _lines(design, entry.block, given, f"{entry.name} is continuous", of_counts=False)
    lines = lines or _labelled(DEFAULT_LINES, spec.confidence)
    precision = spec.precision if given.decimals is None else given.decimals
    if precision is None and variable.name.upper() == "PCHG":
        precision = 1
    is_like_aval = variable.name.upper() in _IN_UNITS_OF_AVAL and scope.has("AVAL", "data")
    if precision is None and is_like_aval and scope.record("AVAL").kind == "number":
        measured = measurement(scope, "AVAL")
    found = Continuous(entry.block, given, entry.name, entry.label, variable, records, lines, precision, measured)
    records.carry(found.column, variable.sql, is_measurement=True)
    return found


def _where_row(design: SummaryDesign, block: int, given: SummaryVariable) -> WhereRow:
    scope, key = design.scope, ("variables", block - 1)
    if not (given.where or given.where_sql):
        raise SpecError("The entry has neither var nor where", "Name a variable, or give a label and a condition.")
    _refuse_unsuited(scope.run, block, given, "where", "A row without var counts subjects")
    at_risk = None
    if given.at_risk:
        with scope.run.checking(*key, "at_risk"):
            at_risk = scope.condition(given.at_risk, *key, "at_risk")
    label = given.label or given.where or given.where_sql or ""
    lines = _lines(design, block, given, "A row without var counts subjects", of_counts=True)
    return WhereRow(block, given, label, label, scope.conditions(given, *key), at_risk, count_lines=lines)


def _lines(design: SummaryDesign, block: int, given: SummaryVariable, reason: str, *, of_counts: bool) -> list[Line]:
    """A variable's own `stats`, or else those of the table's that suit its type."""
    lines = _labelled(given.stats or design.spec.stats, design.spec.confidence)
    if given.stats and (unsuited := [line for line in lines if line.is_of_counts != of_counts]):
        remedy = "Use count, denom and pct." if of_counts else "Use n, or add type: categorical."
        cause = f"{reason}, so {unsuited[0].statistics[0]} does not apply"
        design.scope.run.refuse(cause, remedy, "variables", block - 1, "stats")
    return [line for line in lines if line.is_of_counts == of_counts]


def _labelled(stats: object, confidence: float) -> list[Line]:
    return [Line(label or line_label(template, confidence), template) for label, template in labelled_templates(stats)]


def _refuse_unsuited(run: Run, block: int, given: SummaryVariable, kind: str, reason: str) -> None:
    for name in _UNSUITED[kind]:
        if name in given.model_fields_set:
            remedy = "Remove it." if kind == "where" or name == "at_risk" else "Remove it, or change the type."
            run.refuse(f"{reason}, so {name} does not apply", remedy, "variables", block - 1, name)


def _counts_absent(design: SummaryDesign, variable: Categorical) -> bool:
    """A subject without a record is missing only if every subject could have one."""
    given, scope = variable.given, design.scope
    if variable.denominator != "population" or given.missing is False or scope.data is scope.adsl:
        return False
    tested = {name for each in (*scope.filters, *variable.records.conditions) for name in each.expression.columns}
    # A filter on a population's flag repeats `population`; one on SEX, say, puts subjects outside the table.
    leaves_out = any(name in (scope.adsl or ()) and not name.upper().endswith("FL") for name in tested)
    return not leaves_out and all(map(is_occasion, design.by))


def _tell_apart(variables: list[Summarised]) -> None:
    """A variable that is summarised twice goes by its labels."""
    uses = Counter(variable.name for variable in variables)
    for variable in variables:
        if uses[variable.name] > 1 and variable.given.label:
            variable.name = variable.given.label
