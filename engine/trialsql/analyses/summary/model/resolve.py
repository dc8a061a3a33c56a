"""Turns the key `model` into a Formula, recording every name that the datasets do not have."""

from collections.abc import Sequence
from dataclasses import replace

from trialsql.analyses.core.factor import Factor, find_factor
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.model.formula import ARM, ClassColumn, Formula
from trialsql.analyses.summary.model.spec import METHOD_KEYS, ModelSettings
from trialsql.analyses.summary.resolve import continuous, measurement
from trialsql.analyses.summary.spec import SummaryVariable
from trialsql.analyses.summary.variables import Summarised
from trialsql.compiler.templates import macros
from trialsql.errors import SpecError, did_you_mean
from trialsql.models.effects import INTERCEPT, ModelEffect
from trialsql.phrases import listed

# Each pair of them, and for Firth's penalty each triple, is a column of one SELECT. PostgreSQL allows 1,664.
_MAX_PRODUCTS, _MAX_PRODUCTS_WITH_FIRTH = 37, 18


class FormulaReader:
    """`formula` is complete only if the run has no problems afterwards."""

    def __init__(self, design: SummaryDesign, settings: ModelSettings) -> None:
        self._design, self._settings, self._scope, self._run = design, settings, design.scope, design.scope.run
        arm = design.columns.periods[0].treatment
        self.formula = Formula(settings, design.records, design.group_keys, [ClassColumn(arm, "arm")])
        self._classes = {_bare(text).upper(): text for text in settings.classes}
        # The column of each numeric covariate, and the variables of each effect.
        self._measured: dict[str, str] = {}
        self._terms: list[list[str]] = [[arm.name]]
        self._refuse_conflicts()
        if settings.visit:
            with self._run.checking("model", "visit"):
                self._add_visit(settings.visit)
        with self._run.checking("model", "response"):
            self._add_response()
        for position, text in enumerate(settings.covariates):
            with self._run.checking("model", "covariates", position):
                self._terms.append(self._term(text))
        self.formula.effects = self._effects(self._terms)
        self._check_named_factors()
        if settings.dose:
            with self._run.checking("model", "dose"):
                self._add_dose(settings.dose)
        if len(self.formula.products) > (most := _MAX_PRODUCTS_WITH_FIRTH if settings.firth else _MAX_PRODUCTS):
            cause = f"The model has {len(self.formula.products)} numeric covariates; the limit is {most}"
            self._run.refuse(cause, "Use one categorical variable in place of indicators.", "model", "covariates")

    def _refuse_conflicts(self) -> None:
        settings, spec, refuse = self._settings, self._design.spec, self._run.refuse
        for key, methods in METHOD_KEYS.items():
            if key in settings.model_fields_set and settings.method not in methods:
                refuse(f"{key} belongs to {listed(methods)}, not to {settings.method}", "Remove it.", "model", key)
        if settings.method == "mmrm" and not settings.visit:
            refuse("An MMRM needs the visit", "Add it, as in visit: AVISIT.", "model")
        if settings.method == "mmrm" and settings.estimation == "ml" and settings.df != "satterthwaite":
            cause = "Kenward and Roger's method is for REML"
            refuse(cause, "Add df: satterthwaite, or use estimation: reml.", "model", "estimation")
        if self._design.records.rule == "all":
            remedy = "Choose one with keep, or use method: mmrm for visits."
            refuse("A model cannot take a subject's records as independent", remedy, "keep")
        if spec.across:
            refuse("A model has no columns across", "Put the variable under by, or under the model's visit.", "across")

    def _add_visit(self, text: str) -> None:
        design, formula = self._design, self.formula
        visit = find_factor(self._scope, text)
        if visit.name == formula.factors[ARM].factor.name:
            raise SpecError(f"{visit.name} is the arm", "Name the visit.")
        for key, factor in zip(design.by_keys, design.by, strict=True):
            if factor.name == visit.name:
                visit, formula.visit_key = factor, key
                formula.group_keys.remove(key)
        if not formula.visit_key:
            # The variables beside the model still have one record for a subject.
            formula.records = replace(design.records, step="visit_records", carried={}, repeats=[])
        self._add_factor(visit, repeats=not formula.visit_key)
        self._terms += [[visit.name], [*self._terms[0], visit.name]]

    def _add_response(self) -> None:
        formula, text = self.formula, self._settings.response
        if formula.is_logistic:
            formula.records.carry(formula.response_column, self._responded(text))
        else:
            name = self._scope.record(text.strip()).name
            # It prints with the decimals that it has among the variables.
            alike = (each.given.decimals for each in self._design.continuous if each.variable.name == name)
            decimals = next(alike, None) if self._settings.decimals is None else self._settings.decimals
            entry = Summarised(0, SummaryVariable(var=name, decimals=decimals), name, name)
            formula.response, formula.response_names = continuous(self._design, entry, formula.records), [name]
            self._design.responses.append(formula.response)
        formula.required.append(formula.response_column)

    def _responded(self, text: str) -> str:
        """In SAS a missing number is less than any other, so that `CHG <= -4` alone would make a responder of it."""
        scope, fate = self._scope, self._settings.missing_response
        condition = scope.condition(text, "model", "response")
        if not (tested := [scope.record(name) for name in condition.expression.columns]):
            raise SpecError(f"The response {text} tests no variable", "Give a condition, as in AVALC = 'Y'.")
        first = tested[0]
        is_bare = text.strip().upper() == first.name.upper() and first.kind == "number"
        if is_bare and scope.steps().rows("summary/model/faults/response", variable=first):
            cause = f"{first.name} has values other than 0 and 1, so it does not say who responded"
            raise SpecError(cause, f"Give a condition, as in {first.name} = 1 or {first.name} <= -10.")
        self.formula.response_names = [variable.name for variable in tested]
        if fate == "exclude":
            texts = (variable for variable in tested if variable.kind == "text")
            self.formula.flags = [
                v.name for v in texts if scope.steps().row("summary/model/flag", variable=v)["is_flag"]
            ]
        needed = [] if fate == "as_written" else [each for each in tested if each.name not in self.formula.flags]
        needed = [measurement(scope, each.name) if each.kind == "number" else each for each in needed]
        return str(
            macros("summary/model/response.sql").responded(condition.sql, needed, None if fate == "exclude" else 0)
        )

    def _term(self, text: str) -> list[str]:
        """The names in a covariate, each of which is now a factor or a carried number."""
        parts = [part.strip() for part in text.split("*")]
        if not all(parts) or any(mark in text for mark in "|+("):
            remedy = "List each effect by itself, as in [BASE, SEX, BASE*SEX]. Compute any other with derive."
            raise SpecError(f"The covariate {text} is neither a variable nor a product of variables", remedy)
        names = [self._covariate(part) for part in parts]
        if twice := [name for name in names if names.count(name) > 1 and name not in self._measured]:
            raise SpecError(f"{twice[0]} is categorical, and is twice in {text}", "Keep one.")
        return names

    def _covariate(self, text: str) -> str:
        if _bare(text).upper() in map(str.upper, self._design.columns.arm_names):
            return self._terms[0][0]
        formula, variable = self.formula, self._scope.record(_bare(text))
        name = variable.name
        if (place := formula.place_of(name)) is not None:
            return formula.factors[place].factor.name
        if name in self._measured:
            return name
        if formula.response and name == formula.response.name:
            raise SpecError(f"{name} is the response", "Remove it from the covariates.")
        if variable.kind in ("text", "boolean") or "/" in text or name.upper() in self._classes:
            self._add_factor(find_factor(self._scope, text if "/" in text else self._classes.get(name.upper(), text)))
        else:
            column = f"covariate{len(self._measured) + 1}"
            self._measured[name] = formula.records.carry(
                column, measurement(self._scope, name).sql, is_measurement=True
            )
            formula.required.append(column)
        return name

    def _add_factor(self, factor: Factor, *, repeats: bool = False) -> None:
        formula = self.formula
        column = f"factor{len(formula.factors)}"
        formula.records.carry(column, macros("summary/values.sql").level(factor), repeats=repeats)
        sort = formula.records.carry(f"{column}_sort", factor.sort_sql) if factor.sort_sql else None
        formula.factors.append(ClassColumn(factor, column, sort))
        formula.required.append(column)

    def _add_dose(self, text: str) -> None:
        formula, dose = self.formula, measurement(self._scope, text.strip())
        # It may be the variable that the arm is made from, so it goes by a name that no variable has.
        name, arm = f"dose {dose.name}", self._terms[0][0]
        self._measured[name] = formula.records.carry("dose", dose.sql)
        formula.dose_effects = self._effects([[name if each == arm else each for each in term] for term in self._terms])

    def _effects(self, terms: Sequence[Sequence[str]]) -> list[ModelEffect]:
        """An effect that is named twice, in whatever order, counts once."""
        products = self.formula.products
        found: dict[tuple[frozenset[int], int], ModelEffect] = {}
        for names in terms:
            factors = tuple(place for name in names if (place := self.formula.place_of(name)) is not None)
            columns = tuple(sorted(self._measured[name] for name in names if name in self._measured))
            if columns and columns not in products:
                products.append(columns)
            number = products.index(columns) + 1 if columns else 0
            found.setdefault((frozenset(factors), number), ModelEffect("*".join(names), factors, number))
        return [INTERCEPT, *found.values()]

    def _check_named_factors(self) -> None:
        if self._run.problems:
            return
        names = [each.factor.name for each in self.formula.factors]
        for position, text in enumerate(self._settings.classes):
            if self.formula.place_of(_bare(text)) is None:
                cause = f"{text} is under class, but is not a covariate"
                self._run.refuse(cause, "Add it to the covariates, or remove it.", "model", "class", position)
        for name in self._settings.reference:
            if self.formula.place_of(name) is None:
                cause = f"{name} is not a categorical variable of the model"
                self._run.refuse(cause, did_you_mean(name, names), "model", "reference", name)


def _bare(text: str) -> str:
    return text.partition("/")[0].strip()
