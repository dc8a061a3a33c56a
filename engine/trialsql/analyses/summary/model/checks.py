"""The arms and levels that the key `model` names, checked against the data."""

from collections.abc import Sequence

from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.model.formula import ARM, AVERAGE, EACH, ClassColumn, Formula
from trialsql.analyses.summary.model.levels import have_known_order, ordered_levels
from trialsql.compiler.steps import Steps
from trialsql.errors import SpecError, did_you_mean
from trialsql.models.covariance import ORDERED_STRUCTURES
from trialsql.phrases import count, first_few

_VISITS_NAMED = 8


def check_model(design: SummaryDesign, formula: Formula, steps: Steps, arms: Sequence[str]) -> None:
    """Complete the formula. Faults are recorded on the run."""
    run, settings = design.scope.run, formula.settings
    formula.arms = [arm for arm in arms if arm != MISSING]
    _check_pairs(design, formula)
    for label, weights in settings.contrasts.items():
        named = formula.contrasts[label] = {design.columns.arm_label(arm): weight for arm, weight in weights.items()}
        for arm in named:
            design.columns.require(arm, formula.arms, "model", "contrasts", label)
    for name, text in settings.reference.items():
        place = formula.place_of(name)
        assert place is not None
        with run.checking("model", "reference", name):
            factor = formula.factors[place]
            levels = (
                formula.arms if place == ARM else ordered_levels(factor, steps.rows("faults/levels", factor=factor))
            )
            formula.references[place] = _level(factor, levels, text)
    if formula.visit:
        _check_visits(design, formula, formula.visit, steps)
    for row in steps.rows("faults/doses") if settings.dose else ():
        cause = f"{settings.dose} is missing for {count(row['records'], 'record')} of {row['arm']}"
        run.refuse(cause, "Give each a dose, such as 0 for placebo, with derive.", "model", "dose")


def _check_pairs(design: SummaryDesign, formula: Formula) -> None:
    columns, pairs = design.columns, formula.settings.pairs
    order = formula.arms
    # A study's control need not be among the arms of a table that has only one.
    if pairs == "control" or (columns.control and len(order) > 1):
        columns.require_control(order, "model")
        formula.references[ARM] = columns.control
        order = sorted(order, key=lambda arm: arm != columns.control)
    compared_with = order[:1] if columns.control and pairs != "all" else order
    formula.pairs = [(arm, versus) for place, versus in enumerate(compared_with) for arm in order[place + 1 :]]


def _check_visits(design: SummaryDesign, formula: Formula, visit: ClassColumn, steps: Steps) -> None:
    run, settings = design.scope.run, formula.settings
    found = steps.rows("faults/levels", factor=visit)
    visits = ordered_levels(visit, found, by_numbers=True)
    if set(settings.covariance) & set(ORDERED_STRUCTURES) and not have_known_order(visit, found):
        cause = (
            f"The covariance depends on the order of the visits, which is not known: {first_few(visits, _VISITS_NAMED)}"
        )
        run.refuse(cause, "Name the variable that sorts them, as in AVISIT/AVISITN.", "model", "visit")
    for position, text in enumerate(settings.show_visits):
        with run.checking("model", "show_visits", position):
            is_keyword = text.lower() in (EACH, AVERAGE)
            formula.shown_visits.append(text.lower() if is_keyword else _level(visit, visits, text))


def _level(factor: ClassColumn, levels: Sequence[str], text: str) -> str:
    """The level that a spec's label or value stands for, whatever blanks the data has before it."""
    by_text = {level.strip(): level for level in levels}
    if level := by_text.get(text.strip()) or by_text.get(factor.factor.label_of(text)):
        return level
    raise SpecError(f"{factor.factor.name} has no level {text} in the records used", did_you_mean(text, by_text))
