"""The words that an occurrence table has for its records, its variables and its filters."""

import re
from collections.abc import Sequence

import sqlglot
import sqlglot.expressions as exp

from trialsql.analyses.core.scope import Condition, Scope
from trialsql.data.table import Table
from trialsql.data.variable import Variable

_NOUNS = {
    "AE": "adverse event",
    "CM": "medication",
    "MH": "medical history term",
    "DV": "protocol deviation",
    "PR": "procedure",
}
# By a variable's name: CDISC's labels for it, and what a study report calls it.
_REPORT_LABELS = {
    "(AE|MH|CE)DECOD": (["Dictionary-Derived Term"], "Preferred Term"),
    "(AE|MH|CE)(BODSYS|SOC)": (["Body System or Organ Class"], "System Organ Class"),
    "(AE|A)SEV": (["Severity/Intensity", "Analysis Severity/Intensity"], "Severity"),
    "(AE|A)TOXGR": (["Standard Toxicity Grade", "Analysis Toxicity Grade"], "Toxicity Grade"),
    "(AE|A)REL": (["Analysis Causality"], "Causality"),
    "CMDECOD": (["Standardized Medication Name"], "Medication"),
}
# ADaM's flag, its forms for a period or a second definition, and the usual supplemental qualifier.
_EMERGENT_FLAG = re.compile(r"TRTEM\d*F[LN]|TREM\d\dF[LN]|AETRTEM")
_YES = ("Y", "YES", "1", "1.0")
_QUOTED_OR_NAME = re.compile(r"'[^']*'|\"[^\"]*\"|\w+")
_MAX_CONDITION_LENGTH = 300


def domain(data: Table) -> str:
    """AE, CM, MH and so on, as the dataset's name or variables tell."""
    names = [variable.name.upper() for variable in data.variables]
    topics = (name[:2] for name in names if re.fullmatch(r"[A-Z]{2}(DECOD|TERM|TRT|SOC|BODSYS)", name))
    named = re.match(r"(?:ad)?(ae|cm|mh)", data.name)
    return named[1].upper() if named else next(topics, "")


def any_row_label(scope: Scope, *, recounts: bool) -> str:
    noun = _NOUNS.get(domain(scope.data), "record")
    filters = [condition.expression.node for condition in scope.filters]
    if scope.query and (where := sqlglot.parse_one(scope.query.sql, read="duckdb").args.get("where")):
        filters.append(where.this)
    if noun == _NOUNS["AE"] and any(map(_requires_the_flag, filters)):
        noun = "TEAE"
    return f"Subjects with at least one {noun}{' listed below' if recounts else ''}"


def plain_label(variable: Variable) -> str:
    """A label that the study chose is kept."""
    for pattern, (standard, wanted) in _REPORT_LABELS.items():
        is_standard = variable.label.casefold() in ("", *map(str.casefold, standard))
        if is_standard and re.fullmatch(pattern, variable.name.upper()):
            return wanted
    return variable.label or variable.name


def in_words(conditions: Sequence[Condition]) -> str:
    """The conditions as they were written, with each variable's label in place of its name."""
    texts = list(map(_with_labels, conditions))
    text = texts[0] if len(texts) == 1 else " and ".join(f"({each})" for each in texts)
    return text if len(text) <= _MAX_CONDITION_LENGTH else "the values that the specification selects"


def is_only_the_emergent_flag(condition: Condition) -> bool:
    return len(condition.expression.columns) == 1 and _requires_the_flag(condition.expression.node)


def _with_labels(condition: Condition) -> str:
    def label(word: re.Match[str]) -> str:
        variable = condition.expression.variables.get(word[0].upper())
        return plain_label(variable) if variable and variable.name in condition.expression.columns else word[0]

    text = " ".join(condition.text.split())
    is_flag = condition.key[-1] == "population" and text.isidentifier()
    return _QUOTED_OR_NAME.sub(label, text) + (" = 'Y'" if is_flag else "")


def _requires_the_flag(node: exp.Expr, *, is_negated: bool = False) -> bool:
    """Whether only a treatment-emergent event can meet a condition, or else its negation."""
    node = node.unnest()
    if isinstance(node, exp.Not):
        return _requires_the_flag(node.this, is_negated=not is_negated)
    if isinstance(node, exp.And | exp.Or):
        sides = [_requires_the_flag(side, is_negated=is_negated) for side in (node.this, node.expression)]
        return any(sides) if isinstance(node, exp.And) != is_negated else all(sides)
    if isinstance(node, exp.NEQ if is_negated else exp.EQ):
        pairs = ((node.this, node.expression), (node.expression, node.this))
        return any(_is_the_flag(one) and _is_yes(other) for one, other in pairs)
    return (
        isinstance(node, exp.In) and not is_negated and _is_the_flag(node.this) and all(map(_is_yes, node.expressions))
    )


def _is_the_flag(node: exp.Expr) -> bool:
    node = node.unnest()
    if isinstance(node, exp.Coalesce):
        are_blanks = all(isinstance(other, exp.Literal) and not _is_yes(other) for other in node.expressions)
        return are_blanks and _is_the_flag(node.this)
    if isinstance(node, exp.Upper | exp.Lower | exp.Trim):
        return _is_the_flag(node.this)
    return isinstance(node, exp.Column) and bool(_EMERGENT_FLAG.fullmatch(node.name.upper()))


def _is_yes(node: exp.Expr) -> bool:
    return isinstance(node, exp.Literal) and node.name.upper() in _YES
