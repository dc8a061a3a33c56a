"""The result tables of `model`, each of which starts with the columns of its group."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

import pyarrow as pa

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import ResultTable
from trialsql.analyses.summary.model.fitting import GroupModel
from trialsql.analyses.summary.model.formula import Formula
from trialsql.compiler.steps import Row
from trialsql.models.covariance import STRUCTURE_TITLES
from trialsql.models.inference import CONVERGED, Estimate, JointTest
from trialsql.models.linear import LinearFit
from trialsql.models.logistic import SEPARATION
from trialsql.models.mixed import MixedFit

NO_RECORDS = "no records"

_ESTIMATE = "estimate se df lower upper p_value"
_MEASURES = "aic bic loglik_null mean root_mse cv r_square"
_COLUMNS = {
    "lsmeans": f"visit:text arm:text {_ESTIMATE}",
    "differences": f"visit:text arm:text versus:text {_ESTIMATE}",
    "contrasts": f"contrast:text visit:text {_ESTIMATE}",
    "effects": "effect:text statistic df df_denominator p_value",
    "coefficients": "term:text estimate se p_value df lower upper",
    "fits": f"status:text iterations:whole loglik covariance:text {_MEASURES} note:text",
    "model_counts": "visit:text arm:text subjects:whole responders:whole pct used:whole left_out:whole",
    "anova": "source:text type:text df sum_of_squares mean_square statistic p_value",
    "visit_covariances": "visit:text versus:text covariance",
}
_KEYS = r"subgroup_variable subgroup by\d+ visit arm versus contrast effect term source type"
RESULT_TABLES = {name: ResultTable(name, columns, _KEYS) for name, columns in _COLUMNS.items()}

_LARGEST_LOG_RATIO = 700


class ModelResults:
    """Gathers the rows, one group after another."""

    def __init__(self, formula: Formula, alpha: float) -> None:
        self._formula, self._arms, self._alpha = formula, formula.arms, alpha
        self._rows: dict[str, list[Row]] = defaultdict(list)

    def add_group(self, group: Row, model: GroupModel | None, counts: Sequence[Row]) -> None:
        """Without a model no record of the group could be used."""
        self._group, self._model, self._lacks_comparisons = group, model, False
        for visit in [*(model.visits if model else ()), None]:
            self._add_counts(visit, counts)
            self._add_estimates(visit)
        if not model:
            self._add("fits", status=NO_RECORDS, note="Not estimable: no record has all the model's variables.")
            return
        self._add_tests(model)
        for term, estimate in model.coefficients(self._alpha):
            self._add("coefficients", term=term, **asdict(estimate))
        fit, note = model.fit, _note(model, self._lacks_comparisons)
        structure = fit.structure if isinstance(fit, MixedFit) else None
        about = {"status": fit.status, "iterations": fit.iterations, "loglik": fit.loglik, "covariance": structure}
        self._add("fits", **about, **fit.measures(), note=note or None)
        if isinstance(fit, LinearFit):
            self._add_anova(fit)
        elif isinstance(fit, MixedFit) and fit.matrix is not None:
            for row, visit in enumerate(model.visits):
                for column, versus in enumerate(model.visits[: row + 1]):
                    self._add("visit_covariances", visit=visit, versus=versus, covariance=fit.matrix[row, column])

    def tables(self, before: Sequence[str], after: Sequence[str]) -> Tables:
        """Each with the group's columns `before` and `after` its own."""
        settings = self._formula.settings
        wanted = {
            "contrasts": settings.contrasts,
            "anova": settings.method == "ancova",
            "visit_covariances": settings.visit,
        }
        leading, trailing = ([pa.field(name, pa.string()) for name in names] for names in (before, after))
        return {
            name: pa.Table.from_pylist(self._rows[name], pa.schema([*leading, *table.schema, *trailing]))
            for name, table in RESULT_TABLES.items()
            if wanted.get(name, True)
        }

    def _add(self, table: str, **values: object) -> None:
        key = self._formula.visit_key
        self._rows[table].append({**self._group, **({key: values.get("visit")} if key else {}), **values})

    def _add_counts(self, visit: str | None, counts: Sequence[Row]) -> None:
        own = [row for row in counts if (row["visit"] == visit if visit else row.get("is_overall", True))]
        by_arm = {row["arm"]: row for row in own}
        nobody = dict.fromkeys(
            ["subjects", "used", "left_out", *(["responders"] if self._formula.is_logistic else [])], 0
        )
        # Subjects without an arm are in no model, but their records count as left out.
        for arm in dict.fromkeys([*self._arms, *by_arm]):
            found = by_arm.get(arm, nobody)
            self._add(
                "model_counts", visit=visit, arm=arm, pct=found.get("pct"), **{name: found[name] for name in nobody}
            )

    def _add_estimates(self, visit: str | None) -> None:
        for arm in self._arms:
            self._add("lsmeans", visit=visit, arm=arm, **asdict(self._estimate({arm: 1}, visit)))
        for arm, versus in self._formula.pairs:
            self._add("differences", visit=visit, arm=arm, versus=versus, **self._compared({arm: 1, versus: -1}, visit))
        for label, weights in self._formula.contrasts.items():
            self._add("contrasts", visit=visit, contrast=label, **self._compared(weights, visit))

    def _estimate(self, weights: Mapping[str, float], visit: str | None) -> Estimate:
        return self._model.arm_contrast(weights, visit, self._alpha) if self._model else Estimate()

    def _compared(self, weights: Mapping[str, float], visit: str | None) -> Row:
        found = self._estimate(weights, visit)
        self._lacks_comparisons |= found.estimate is None
        if self._formula.is_logistic:
            found = replace(found, estimate=_exp(found.estimate), lower=_exp(found.lower), upper=_exp(found.upper))
        return asdict(found)

    def _add_tests(self, model: GroupModel) -> None:
        formula = self._formula
        tests = {effect.name: model.effect_test(effect) for effect in formula.effects[1:]}
        if formula.dose_effects:
            tests[formula.dose_effects[1].name] = model.dose_test()
        for name, test in tests.items():
            self._add("effects", effect=name, **asdict(test))

    def _add_anova(self, fit: LinearFit) -> None:
        for line in fit.sums_of_squares():
            squares = {"sum_of_squares": line.value, "mean_square": line.value / line.df if line.df else None}
            self._add(
                "anova",
                source=line.source,
                type=line.type or None,
                **squares,
                **asdict(line.test or JointTest(line.df)),
            )


def _note(model: GroupModel, lacks_comparisons: bool) -> str:
    fit, sentences = model.fit, []
    if isinstance(fit, MixedFit) and fit.structure and fit.failures:
        sentences.append(f"The covariance is {STRUCTURE_TITLES[fit.structure]}, since {model.failures}.")
    if len(model.visits) == 1:
        sentences.append("Only one visit has records, so the model is an analysis of covariance.")
    reasons = [*([model.reason] if fit.status != CONVERGED else []), *model.gaps]
    if reasons:
        is_elsewhere = fit.status == SEPARATION and fit.beta is not None and not (lacks_comparisons or model.gaps)
        what = "Some coefficients are not estimable" if is_elsewhere else "Not estimable"
        sentences.append(f"{what}: {'; '.join(dict.fromkeys(reasons))}.")
    return " ".join(sentences)


def _exp(log: float | None) -> float | None:
    return None if log is None or abs(log) > _LARGEST_LOG_RATIO else math.exp(log)
