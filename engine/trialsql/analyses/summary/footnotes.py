"""Footnotes that say how a summary's numbers were made."""

from collections.abc import Iterator, Sequence

from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.compiler.steps import Row

_DENOMINATORS = {
    "population": "N, the subjects in the arm",
    "observed": "the subjects with a value in the column",
    "arm_observed": "the subjects with a value in any of the arm's columns",
}
_RULES = {
    "first": "the first by {}",
    "last": "the last by {}",
    "min": "the one with the least {}",
    "max": "the one with the greatest {}",
    "worst": "the one with the worst {}",
    "mean": "their mean",
}


def generated_footnotes(design: SummaryDesign, numbers: Sequence[Row]) -> list[str]:
    counted: list[Categorical | WhereRow] = [*design.categorical, *design.where_rows]
    notes = [*_for_each({variable: _denominator(variable) for variable in counted}), *_for_each(_rules(design))]
    with_missing = {row["block"] for row in numbers if row["level"] == MISSING}
    if any(variable.counts_absent and variable.block in with_missing for variable in design.categorical):
        notes.append("Missing includes the subjects without a record in the analysis.")
    if design.across and design.across.counts_worst and design.where_rows:
        notes.append(f"A subject is counted once in a row, at the worst {design.across.factor.label}.")
    if {"geomean", "geocv"} & set(design.statistics):
        notes.append("Geometric statistics are not given where a value is zero or negative.")
    return notes


def _for_each(sentences: dict[Summarised, str]) -> Iterator[str]:
    """Each sentence once, after the labels of its variables unless it is true of them all."""
    for sentence in filter(None, dict.fromkeys(sentences.values())):
        labels = [variable.label or variable.name for variable, own in sentences.items() if own == sentence]
        if len(labels) == len(sentences):
            yield sentence
        else:
            yield f"{', '.join(dict.fromkeys(labels))}: {sentence[0].lower()}{sentence[1:]}"


def _denominator(variable: Categorical | WhereRow) -> str:
    if isinstance(variable, Categorical):
        words = _DENOMINATORS[variable.denominator]
        return (
            f"Percentages are of {words.replace('subjects', 'records') if variable.records.rule == 'all' else words}."
        )
    if variable.at_risk:
        return f"Percentages are of the subjects with a record in which {variable.at_risk.text}."
    return (
        f"Percentages are of {'the subjects with a record' if variable.has_risk_set else _DENOMINATORS['population']}."
    )


def _rules(design: SummaryDesign) -> dict[Summarised, str]:
    """Which records count for each variable. A `where` row reads them all, whatever `keep` says."""
    measured: list[Categorical | Continuous] = [*design.continuous, *design.categorical]
    rules: dict[Summarised, str] = {variable: rule_text(variable.records) for variable in measured}
    of_rows = "A subject is counted once, if any record meets the condition." if design.spec.keep else ""
    return rules | dict.fromkeys(design.where_rows, of_rows)


def rule_text(records: Records, which: str = "a subject's records") -> str:
    if records.rule == "all":
        return "Every record is counted, so a subject may count more than once."
    if not records.rule:
        return ""
    return f"Of {which}, {_RULES[records.rule].format(', '.join(records.rule_names))} is used."
