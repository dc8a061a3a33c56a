"""The key `keep`, and the order of grades that its rule `worst` needs."""

import re
from dataclasses import replace

from trialsql.analyses.core.factor import Factor, find_factor
from trialsql.analyses.core.scope import Scope, number
from trialsql.analyses.core.spec import GivenFormat
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.spec import Keep, SummaryVariable
from trialsql.compiler.templates import macros
from trialsql.errors import SpecError

GRADE_NAME = re.compile(r".*(SEV|TOXGR)[LH]?N?", re.IGNORECASE)


def label_name(text: str) -> str:
    """The variable of LABEL or LABEL/SORT."""
    return text.partition("/")[0].strip()


def find_levels(scope: Scope, text: str, given: GivenFormat | None = None) -> Factor:
    """As `find_factor`, but grades in text that nothing else orders go by their scale."""
    factor = find_factor(scope, text, given)
    variable = factor.variable
    if variable.kind == "text" and GRADE_NAME.fullmatch(variable.name) and not factor.sort_sql:
        factor.order = replace(variable, kind="number", sql=macros("core/values.sql").grade_number(variable.sql, True))
    return factor


def set_rule(design: SummaryDesign, records: Records, keep: Keep | None, own: SummaryVariable | None = None) -> None:
    """Without `keep`, a grade across the page counts at the worst."""
    across = design.spec.across
    if not keep and across and design.across and design.across.counts_worst:
        keep, records.key = Keep(worst=[across.var]), ("across",)
    if not keep:
        return
    records.rule = keep.rule
    variables = [design.scope.record(label_name(name)) for name in keep.names]
    records.rule_names = [variable.name for variable in variables]
    if keep.rule == "mean" or (keep.rule in ("min", "max") and variables[0].kind == "text"):
        number(variables[0])
    if keep.rule != "mean":
        records.ranks = [macros("summary/values.sql").sortable(variable) for variable in variables]
    if keep.rule == "worst":
        records.grade = ranked_grade(design, keep.names[0], own)
        records.ranks[0] = macros("summary/values.sql").rank_of(records.grade)


def ranked_grade(design: SummaryDesign, text: str, own: SummaryVariable | None = None) -> Factor:
    """The variable with the order that the spec gives it anywhere. A value outside that order has no sort number."""
    scope, spec = design.scope, design.spec
    entries = [(entry.var, entry.format) for entry in (own, *spec.variables, spec.across) if entry and entry.var]
    named = [(var, given) for var, given in entries if label_name(var).upper() == label_name(text).upper()]
    ordered = [(var, given) for var, given in named if given or "/" in var]
    text, given = ordered[0] if ordered and "/" not in text else (text, None)
    factor = find_levels(scope, text, given)
    if factor.format and "/" not in text:
        return replace(factor, order=None)
    if not factor.sort_sql:
        remedy = "Give it a format that lists its values from best to worst."
        raise SpecError(f"Nothing says which value of {factor.name} is the worst", remedy)
    if GRADE_NAME.fullmatch(factor.name) and "/" not in text:
        # Nothing says whether a grade of -3 is worse than one of 1.
        order = factor.order or factor.variable
        return replace(factor, order=replace(order, sql=macros("summary/values.sql").not_negative(order.sql)))
    return factor
