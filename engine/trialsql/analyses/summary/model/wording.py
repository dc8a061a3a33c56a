"""The model in words, for footnotes and for ARS."""

from collections.abc import Sequence

from trialsql.analyses.summary.footnotes import rule_text
from trialsql.analyses.summary.model.formula import AVERAGE, Formula
from trialsql.compiler.steps import Row
from trialsql.models.covariance import STRUCTURE_TITLES
from trialsql.phrases import count, listed

METHOD_TITLES = {
    "ancova": "Analysis of covariance",
    "mmrm": "Mixed model for repeated measures",
    "logistic": "Logistic regression",
}
_DF_METHODS = {
    "kenward_roger": "Standard errors and degrees of freedom are Kenward and Roger's.",
    "kenward_roger_linear": "Standard errors and degrees of freedom are Kenward and Roger's, to the first order.",
    "satterthwaite": "Standard errors are model-based, with Satterthwaite's degrees of freedom.",
}
_LIMITS = {
    "wald": "Limits and p-values of odds ratios are Wald's, from the model-based variance.",
    "profile": "Limits of odds ratios are from the profile likelihood, and their p-values from the likelihood ratio.",
}
_MISSING_RESPONSES = {
    "exclude": "",
    "non_response": "A record that lacks a variable of the condition counts as no response.",
    "as_written": "The condition also decides records that lack its variables.",
}


def model_text(formula: Formula, residual_df: float | None = None) -> str:
    """The model, its variance and its degrees of freedom. `residual_df` is given if all groups have the same."""
    settings = formula.settings
    response = f"the odds that {settings.response}" if formula.is_logistic else formula.response_names[0]
    effects = listed(effect.name for effect in formula.effects[1:])
    sentences = [f"{METHOD_TITLES[settings.method]} of {response} on {effects}"]
    if classes := [each.factor.name for each in formula.factors[1:] if each is not formula.visit]:
        sentences[0] += f", with {listed(classes)} as categorical"
    sentences[0] += ", by Firth's penalised likelihood." if settings.firth else "."
    if settings.method == "ancova":
        df = "the residual degrees" if residual_df is None else count(int(residual_df), "degree")
        sentences.append(f"The variance is pooled over all arms, with {df} of freedom.")
    elif settings.method == "mmrm":
        first, *others = (STRUCTURE_TITLES[name] for name in settings.covariance)
        fallbacks = f" (failing that, {', then '.join(others)})" if others else ""
        sentences.append(f"The covariance within a subject is {first}{fallbacks}, by {settings.estimation.upper()}.")
        sentences.append(_DF_METHODS[settings.df])
    else:
        sentences += [_LIMITS[settings.limits], _MISSING_RESPONSES[settings.missing_response]]
        sentences += [f"A blank {name} is a value, and not missing." for name in formula.flags]
    sentences.append(rule_text(formula.records, f"a subject's records{' at a visit' if formula.visit else ''}"))
    return " ".join(filter(None, sentences))


def estimates_text(formula: Formula) -> str:
    """What the LS means and the p-values are."""
    settings, sentences = formula.settings, []
    if not formula.is_logistic:
        has_classes = len(formula.factors) > 1 + bool(formula.visit)
        weights = "as observed" if settings.weights == "observed" else "equally"
        parts = [f"weigh the levels of categorical covariates {weights}"] if has_classes else []
        if any(effect.number for effect in formula.effects):
            parts.append("take numeric covariates at their means over the records used")
        if formula.visit and AVERAGE in formula.shown_visits:
            what = (
                "are averaged over the visits" if formula.shown_visits == [AVERAGE] else "weigh visits in the average"
            )
            parts.append(f"{what} {weights}")
        sentences += [f"LS means {listed(parts)}."] if parts else []
    if settings.dose:
        sentences.append(f"The dose response tests the number {settings.dose} in place of the arm.")
    if len(formula.pairs) + len(formula.contrasts) > 1:
        sentences.append("Limits and p-values are not adjusted for multiple comparisons.")
    return " ".join(sentences)


def left_out_text(counts: Sequence[Row]) -> str:
    """From the rows of `model_counts`."""
    left_out = sum(row["left_out"] for row in counts if row["visit"] is None)
    return f"{count(left_out, 'record', 'is/are')} left out of the model for missing values." if left_out else ""
