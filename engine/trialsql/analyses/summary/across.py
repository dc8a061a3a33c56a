"""The key `across`: columns under each arm."""

import re

from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.spec import Across, GivenFormat, means_all
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.design import AcrossColumns, SummaryDesign, is_occasion
from trialsql.analyses.summary.keep import GRADE_NAME, find_levels, ranked_grade
from trialsql.analyses.summary.spec import SummarySpec
from trialsql.phrases import value_text

_SERIES_NAME = re.compile(r"PARAM|PARAMCD|\w\wTESTCD|BASETYPE", re.IGNORECASE)
# ADaM's baseline variables, and those that they are the baseline of.
_SHIFTS = {"BNRIND": "ANRIND", "BTOXGR": "ATOXGR", "BASE": "AVAL"}


def resolve_across(design: SummaryDesign, given: Across) -> AcrossColumns:
    factor = find_levels(design.scope, given.var, given.format or _shifted_format(design.spec, given.var))
    groups = {
        label: None if means_all(members) else [_member(factor, member) for member in members]
        for label, members in given.groups.items()
    }
    if given.total_label:
        groups[given.total_label] = None
    repeats = given.count == "each" if given.count else is_occasion(factor)
    is_grade = bool(GRADE_NAME.fullmatch(factor.name)) and not factor.name.upper().startswith("B")
    is_worst = given.count == "worst" if given.count else is_grade
    label = factor.label if given.label is None else given.label
    grade = ranked_grade(design, given.var) if is_worst else None
    return AcrossColumns(factor, label, groups, not given.groups, repeats, grade)


def series_columns(design: SummaryDesign) -> dict[str, str]:
    """The dataset's parameter and type of baseline, and whatever else `by` takes as the parameter."""
    scope = design.scope
    names = [variable.name for variable in scope.data.variables if _SERIES_NAME.fullmatch(variable.name)]
    factors = [Factor(scope.record(name)) for name in names]
    factors += [factor for factor, key in zip(design.by, design.by_keys, strict=True) if key in design.parameter_keys]
    texts = dict.fromkeys(factor.label_sql() for factor in factors)
    return {f"series{number}": sql for number, sql in enumerate(texts, 1)}


def _shifted_format(spec: SummarySpec, name: str) -> GivenFormat | None:
    """BNRIND has the levels that the spec gives ANRIND, and BASECAT1 those of AVALCAT1."""
    name = name.upper()
    later = [stem + name.removeprefix(baseline) for baseline, stem in _SHIFTS.items() if name.startswith(baseline)]
    return next((entry.format for entry in spec.variables if (entry.var or "").upper() in later), None)


def _member(factor: Factor, text: str) -> str:
    """The level that a pooled column names, as the step `across_levels` has it."""
    return "" if text.strip() in ("", ".", MISSING) else value_text(factor.level_of(text))
