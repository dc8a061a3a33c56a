"""Finds the variable for each role that a spec gives, and stores the selected records."""

from collections.abc import Sequence
from dataclasses import dataclass

import sqlglot.expressions as exp

from trialsql.analyses.core.columns import Columns, by_factors
from trialsql.analyses.core.factor import Factor, Value, find_factor, named_format
from trialsql.analyses.core.scope import Scope, number
from trialsql.analyses.survival.spec import ClassVariable, SurvivalSpec, TimeTerm
from trialsql.analyses.survival.variables import RecordVariable
from trialsql.compiler.steps import Steps
from trialsql.data.variable import Variable
from trialsql.spec.expressions import Expression, sql_expression
from trialsql.spec.raw import KeyPath


@dataclass(frozen=True)
class Covariate:
    """An effect as the spec asks for it at `key`. A time term has a `function`, and a `suffix` for its name."""

    column: RecordVariable
    key: KeyPath
    is_class: bool
    function: Expression | None = None
    suffix: str = ""


class Roles:
    """It is complete only if the run has no problems afterwards."""

    def __init__(self, spec: SurvivalSpec, scope: Scope) -> None:
        run = scope.run
        self._spec, self._run, self.scope = spec, run, scope
        self._columns: dict[str, RecordVariable] = {}
        self._labelled: list[RecordVariable] = []
        self.time = self._role(spec.time, "time", numeric=True)
        self.entry = self._role(spec.start, "start", numeric=True)
        self.cnsr = self._role(spec.cnsr or spec.status.cnsr, "cnsr" if spec.cnsr else "status", numeric=True)
        self.code = self._role(spec.status.var, "status", numeric=False)
        self.group = self._treatment() if spec.by_treatment else self._group()
        if self.group and spec.control and not spec.by_treatment:
            self.group.reference = spec.control
        self.strata = self._several(spec.strata, "strata")
        self.censoring_by = self._several(spec.censoring_by, "censoring_by")
        self.cluster = self._column(spec.cluster, "cluster")
        self.covariates = self._covariates()
        self.by = by_factors(scope, spec.by)
        self.reasons = self._reasons() if "table" in spec.report else []
        self.subgroups = self._categories(spec.subgroup if self.group else [], "subgroup")
        for name, settings in spec.classes.items():
            with run.checking("class", name):
                self._apply(name, settings)
        self.columns = Columns(spec, scope, arm=self.group) if self.group else None
        if self.group and self.columns:
            self.group.listed = self.columns.declared_arms
        self.steps = Steps(run.engine, "survival")
        self.subject: RecordVariable | None = None

    def identify_subjects(self) -> None:
        """Have `store` keep USUBJID, if the records have it."""
        if self.scope.has("USUBJID", "data"):
            self.subject = self._column("USUBJID", "data")

    def store(self, in_by_group: Sequence[str]) -> None:
        """Store the selected records that also meet these conditions."""
        self._check_subjects(list(in_by_group))
        roles = {"time": self.time, "entry": self.entry, "cnsr": self.cnsr, "code": self.code}
        steps = self.scope.steps("survival").given(in_by_group=list(in_by_group))
        steps.store("selected_records", "data/selected", roles=roles, variables=self._variables)

    @property
    def reference_key(self) -> KeyPath:
        """Where the spec names the level that the other groups are compared with."""
        if self._spec.control or not self.group:
            return ("control",)
        return ("class", self.group.name, "ref")

    @property
    def _variables(self) -> list[RecordVariable]:
        return [*self._columns.values(), *self._labelled]

    def occurs_anywhere(self, code: Value) -> bool:
        return bool(self.scope.steps("survival").rows("data/code_occurs", code=self.code, value=code))

    def _check_subjects(self, in_by_group: list[str]) -> None:
        """Refuse a subject who would count twice."""
        scope = self.scope
        if "USUBJID" not in scope.data or self.entry or self.cluster:
            return
        scope.record("USUBJID")
        if extra := scope.steps("survival").row("data/repeats", in_by_group=in_by_group)["extra_records"]:
            cause = f"The selection from {scope.data_name} has {extra:,} more records than subjects"
            remedy = "Choose one parameter with where, as in PARAMCD = 'OS'; repeat with by; or give start or cluster."
            self._run.refuse(cause, remedy, "where" if self._spec.where else "data")

    def _group(self) -> RecordVariable | None:
        name, _, order = (self._spec.group or "").partition("/")
        group = self._column(name, "group")
        if group and order.strip():
            with self._run.checking("group"):
                group.order = number(self.scope.record(order))
        return group

    def _treatment(self) -> RecordVariable | None:
        """The arms, in the order and with the labels that every table gives them. The control is the reference."""
        spec, run = self._spec, self._run
        if spec.group or len(spec.treatment) > 1:
            run.refuse("A survival analysis has one treatment or group", "Keep one.", "treatment")
        group = self._column(spec.treatment[0].partition("/")[0], "treatment")
        if group:
            with run.checking("treatment"):
                factor = find_factor(self.scope, spec.treatment[0])
                group.format, group.order = factor.format, factor.order
            group.reference = spec.control or run.study.settings.control or "first"
        return group

    def _role(self, name: str | None, key: str, *, numeric: bool) -> RecordVariable | None:
        if name is not None:
            with self._run.checking(key):
                variable = self.scope.record(name)
                return RecordVariable(number(variable) if numeric else variable, spelling=name.strip(), alias=key)
        return None

    def _column(self, name: str | None, *key: str | int) -> RecordVariable | None:
        if name:
            with self._run.checking(*key):
                variable = self.scope.record(name)
                new = RecordVariable(variable, spelling=name.strip(), alias=f"v{len(self._columns) + 1}")
                return self._columns.setdefault(variable.name.upper(), new)
        return None

    def _several(self, names: list[str], key: str) -> list[RecordVariable]:
        columns = (self._column(name, key, position) for position, name in enumerate(names))
        return list(dict.fromkeys(column for column in columns if column))

    def _categories(self, texts: Sequence[str], *key: str) -> list[RecordVariable]:
        """Variables that are read as labels, even if a model takes one of them as a number."""
        found = []
        for position, text in enumerate(texts):
            with self._run.checking(*key, position):
                found.append(self._as_labels(find_factor(self.scope, text)))
        return found

    def _as_labels(self, factor: Factor) -> RecordVariable:
        alias = f"label{len(self._labelled) + 1}"
        column = RecordVariable(factor.variable, factor.format, factor.order, None, factor.name, alias, is_text=True)
        self._labelled.append(column)
        return column

    def _reasons(self) -> list[RecordVariable]:
        names = self._spec.table.reasons
        if names is None:
            names = ["EVNTDESC"] if "EVNTDESC" in self.scope.data else []
        return self._categories(names, "table", "reasons")

    def _covariates(self) -> list[Covariate]:
        spec = self._spec
        classes = {name.strip().upper() for name in spec.classes}
        covariates: list[Covariate] = []
        if self.group and (spec.by_treatment or not spec.covariates):
            classes.add(self.group.name.upper())
            if self.group.name.upper() not in (name.strip().upper() for name in spec.covariates):
                covariates.append(Covariate(self.group, ("treatment" if spec.by_treatment else "group",), True))

        def is_class(column: RecordVariable) -> bool:
            return column.name.upper() in classes or not column.is_numeric

        for position, name in enumerate(spec.covariates):
            if column := self._column(name, "covariates", position):
                if any(column is other.column for other in covariates):
                    self._run.refuse(f"{name} is listed twice", "Keep one.", "covariates", position)
                if column is self.group and not is_class(column):
                    self._run.log.note(f"The group {name} is not under class, so the models take it as a number.")
                covariates.append(Covariate(column, ("covariates", position), is_class(column)))
        for position, term in enumerate(spec.time_terms):
            with self._run.checking("time_terms", position):
                if column := self._column(term.var, "time_terms", position):
                    key = ("time_terms", position)
                    covariates.append(Covariate(column, key, is_class(column), *_function_of_time(term)))
        return covariates

    def _apply(self, name: str, settings: ClassVariable) -> None:
        variable = self.scope.record(name)
        columns = [column for column in self._variables if column.variable.name == variable.name]
        if not columns:
            self._run.log.note(f"{name} is under class, but no analysis uses it.")
        for column in columns:
            if "ref" in settings.model_fields_set or not column.reference:
                column.reference = settings.ref
            if settings.order:
                column.order = number(self.scope.record(settings.order))
            if settings.format is not None:
                column.format = named_format(self.scope, settings.format, column.variable)


def _function_of_time(term: TimeTerm) -> tuple[Expression, str]:
    node = sql_expression(term.function, [Variable("t", "number")]).node
    text = " ".join(term.function.split())
    if isinstance(node.unnest(), exp.Predicate | exp.Connector | exp.Not):
        return Expression(exp.cast(exp.cast(node, "INTEGER"), "DOUBLE")), f"*({text})"
    return Expression(exp.cast(node, "DOUBLE")), f"*({text})" if isinstance(node, exp.Binary) else f"*{text}"
