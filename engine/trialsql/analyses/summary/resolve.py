"""Turns a spec into a Design, recording every name that the datasets do not have."""

import re
from collections import Counter
from dataclasses import replace

from trialsql.analyses.base import Run
from trialsql.analyses.core.columns import Columns, by_factors
from trialsql.analyses.core.factor import Factor, find_factor
from trialsql.analyses.core.scope import BoundVariable, Scope, number
from trialsql.analyses.core.spec import Across, GivenFormat, means_all
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.conflicts import refuse_conflicts
from trialsql.analyses.summary.design import PARAMETER_NAME, TIME_NAME, AcrossColumns, Design
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.spec import Keep, SummarySpec, SummaryVariable
from trialsql.analyses.summary.statistics import DEFAULT_LINES, Line, labelled_templates, line_label
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.compiler.templates import macros
from trialsql.errors import SpecError
from trialsql.phrases import value_text

# The keys of a variable that mean nothing for each type.
_UNSUITED = {
    "continuous": ("format", "denominator", "missing", "n_row", "total", "zero_rows", "at_risk"),
    "categorical": ("stats", "at_risk"),
    "where": ("type", "stats", "format", "keep", "missing", "n_row", "total", "zero_rows"),
}
_IN_UNITS_OF_AVAL = ("BASE", "CHG")
_SERIES_NAME = re.compile(r"PARAM|PARAMCD|\w\wTESTCD|BASETYPE", re.IGNORECASE)
_GRADE_NAME = re.compile(r"(?!B).*(SEV|TOXGR)N?", re.IGNORECASE)


def resolve(spec: SummarySpec, run: Run) -> Design:
    """The design, complete only if the run has no problems afterwards."""
    scope = Scope(spec, run, counts_subjects=True)
    columns = Columns(spec, scope, getattr(spec.compare, "control", None))
    design = Design(spec, scope, columns, by_factors(scope, spec.by))
    for label, text in spec.populations.items():
        with run.checking("populations", label):
            columns.add_population(label, text)
    if spec.across:
        with run.checking("across"):
            design.across = _across(scope, spec.across, _shifted_format(spec))
    section = ""
    for position, given in enumerate(spec.variables):
        section = section if given.section is None else given.section
        with run.checking("variables", position):
            design.variables.append(_variable(design, position + 1, given))
            design.variables[-1].section = section
    with run.checking("keep"):
        _set_rule(design, design.records, spec.keep)
    if design.across and design.places_absent:
        design.across.series = _series(design)
    _tell_apart(design.variables)
    refuse_conflicts(design)
    return design


def measurement(scope: Scope, name: str) -> BoundVariable:
    """A numeric variable of the records. It is missing where it is not finite, as after a division by zero in SAS."""
    variable = number(scope.record(name))
    return replace(variable, sql=macros("summary/values.sql").finite(variable.sql))


def _shifted_format(spec: SummarySpec) -> GivenFormat | None:
    """BNRIND has the levels that the spec gives ANRIND, and likewise for ADaM's other baseline categories."""
    baseline = spec.across.var.upper() if spec.across else ""
    later = re.sub("^BASECAT", "AVALCAT", re.sub("^BASE(?=C?$)", "AVAL", re.sub("^B(?=NRIND|TOXGR)", "A", baseline)))
    return next((entry.format for entry in spec.variables if (entry.var or "").upper() == later != baseline), None)


def _across(scope: Scope, given: Across, default_format: GivenFormat | None) -> AcrossColumns:
    factor = find_factor(scope, given.var, given.format or default_format)
    groups = {
        label: None if means_all(members) else [_member(factor, member) for member in members]
        for label, members in given.groups.items()
    }
    if given.total_label:
        groups[given.total_label] = None
    repeats = given.count == "each" if given.count else _is_occasion(factor)
    is_worst = given.count == "worst" if given.count else bool(_GRADE_NAME.fullmatch(factor.name))
    return AcrossColumns(
        factor, factor.label if given.label is None else given.label, groups, not given.groups, repeats, is_worst
    )


def _series(design: Design) -> dict[str, str]:
    """The dataset's parameter and type of baseline, and whatever else `by` takes as the parameter."""
    scope = design.scope
    names = [variable.name for variable in scope.data.variables if _SERIES_NAME.fullmatch(variable.name)]
    factors = [Factor(scope.record(name)) for name in names]
    factors += [factor for factor, key in zip(design.by, design.by_keys, strict=True) if key in design.parameter_keys]
    texts = dict.fromkeys(factor.label_sql() for factor in factors)
    return {f"series{number}": sql for number, sql in enumerate(texts, 1)}


def _member(factor: Factor, text: str) -> str:
    """The level that a pooled column names, as the step `across_levels` has it."""
    return "" if text.strip() in ("", ".", MISSING) else value_text(factor.level_of(text))


def _variable(design: Design, block: int, given: SummaryVariable) -> Summarised:
    scope, key = design.scope, ("variables", block - 1)
    if not given.var:
        return _where_row(design, block, given)
    variable = scope.record(given.var.partition("/")[0].strip())
    has_levels = variable.kind != "number" or given.format or "/" in given.var
    kind = given.type or ("categorical" if has_levels else "continuous")
    _refuse_unsuited(scope.run, block, given, kind, f"{variable.name} is {kind}")
    records = design.records
    if given.where or given.where_sql or given.keep:
        records = Records(f"records{block}", (*key, "keep") if given.keep else ("keep",))
        records.conditions = scope.conditions(given, *key)
        with scope.run.checking(*records.key):
            _set_rule(design, records, given.keep or design.spec.keep, given)
    label = given.label if given.label is not None else variable.label or variable.name
    if kind == "continuous":
        return continuous(design, Summarised(block, given, variable.name, label), records)
    found = Categorical(block, given, variable.name, label, find_factor(scope, given.var, given.format), records)
    records.carry(found.column, macros("summary/values.sql").level(found.factor))
    if found.factor.sort_sql:
        records.carry(f"{found.column}_sort", found.factor.sort_sql)
    found.counts_absent = _counts_absent(design, found)
    return found


def continuous(design: Design, entry: Summarised, records: Records) -> Continuous:
    spec, scope, given = design.spec, design.scope, entry.given
    variable = measured = measurement(scope, entry.name)
    templates = labelled_templates(given.stats or spec.stats or DEFAULT_LINES)
    lines = [Line(label or line_label(template, spec.confidence), template) for label, template in templates]
    precision = spec.precision if given.decimals is None else given.decimals
    if precision is None and variable.name.upper() == "PCHG":
        precision = 1
    is_like_aval = variable.name.upper() in _IN_UNITS_OF_AVAL and scope.has("AVAL", "data")
    if precision is None and is_like_aval and scope.record("AVAL").kind == "number":
        measured = measurement(scope, "AVAL")
    found = Continuous(entry.block, given, entry.name, entry.label, variable, records, lines, precision, measured)
    records.carry(found.column, variable.sql, is_measurement=True)
    return found


def _where_row(design: Design, block: int, given: SummaryVariable) -> WhereRow:
    scope, key = design.scope, ("variables", block - 1)
    if not (given.where or given.where_sql):
        raise SpecError("The entry has neither var nor where", "Name a variable, or give a label and a condition.")
    _refuse_unsuited(scope.run, block, given, "where", "A row without var counts subjects")
    at_risk = None
    if given.at_risk:
        with scope.run.checking(*key, "at_risk"):
            at_risk = scope.condition(given.at_risk, *key, "at_risk")
    label = given.label or given.where or given.where_sql or ""
    return WhereRow(block, given, label, label, scope.conditions(given, *key), at_risk)


def _refuse_unsuited(run: Run, block: int, given: SummaryVariable, kind: str, reason: str) -> None:
    for name in _UNSUITED[kind]:
        if name in given.model_fields_set:
            remedy = "Remove it." if kind == "where" or name == "at_risk" else "Remove it, or change the type."
            run.refuse(f"{reason}, so {name} does not apply", remedy, "variables", block - 1, name)


def _counts_absent(design: Design, variable: Categorical) -> bool:
    """A subject without a record is missing only if every subject could have one."""
    given, scope = variable.given, design.scope
    if variable.denominator != "population" or given.missing is False or scope.data is scope.adsl:
        return False
    tested = {name for each in (*scope.filters, *variable.records.conditions) for name in each.expression.columns}
    # A filter on a population's flag repeats `population`; one on SEX, say, puts subjects outside the table.
    leaves_out = any(name in (scope.adsl or ()) and not name.upper().endswith("FL") for name in tested)
    return not leaves_out and all(map(_is_occasion, design.by))


def _is_occasion(factor: Factor) -> bool:
    """Whether it is a parameter or a time, so that a subject is expected at each of its values."""
    return bool(TIME_NAME.fullmatch(factor.name) or PARAMETER_NAME.fullmatch(factor.name))


def _set_rule(design: Design, records: Records, keep: Keep | None, own: SummaryVariable | None = None) -> None:
    if not keep:
        return
    records.rule = keep.rule
    variables = [design.scope.record(name.partition("/")[0].strip()) for name in keep.names]
    records.rule_names = [variable.name for variable in variables]
    if keep.rule in ("mean", "min", "max") and variables[0].kind in ("text", "number"):
        variables[0] = measurement(design.scope, variables[0].name)
    if keep.rule != "mean":
        records.ranks = [macros("summary/values.sql").sortable(variable) for variable in variables]
    if keep.rule == "worst":
        records.grade = _grade(design, keep.names[0], own)
        records.ranks[0] = records.grade.sort_sql or ""


def _grade(design: Design, text: str, own: SummaryVariable | None) -> Factor:
    """The variable with the format that the spec gives it anywhere."""
    name = text.partition("/")[0].strip().upper()
    entries = [entry for entry in (own, *design.spec.variables, design.spec.across) if entry and entry.var]
    named = [entry for entry in entries if (entry.var or "").partition("/")[0].strip().upper() == name]
    given = next((entry for entry in named if entry.format or "/" in (entry.var or "")), None)
    if given and "/" not in text:
        factor = find_factor(design.scope, given.var or "", given.format)
    else:
        factor = find_factor(design.scope, text)
    if factor.format and "/" not in text:
        factor.order = None
    if not factor.sort_sql:
        remedy = "Give it a format that lists its values from best to worst."
        raise SpecError(f"Nothing says which value of {factor.name} is the worst", remedy)
    return factor


def _tell_apart(variables: list[Summarised]) -> None:
    """A variable that is summarised twice goes by its labels."""
    uses = Counter(variable.name for variable in variables)
    for variable in variables:
        if uses[variable.name] > 1 and variable.given.label:
            variable.name = variable.given.label
