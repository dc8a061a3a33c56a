"""Finds the variable for each role that a spec gives, and stores the selected records."""

from dataclasses import dataclass

import sqlglot.expressions as exp

from trialsql.analyses.base import Run
from trialsql.analyses.survival.columns import Column, Value
from trialsql.analyses.survival.scope import Scope
from trialsql.analyses.survival.spec import ClassVariable, SurvivalSpec, TimeTerm
from trialsql.analyses.survival.statements import Statements
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.spec.expressions import Expression, sql_expression
from trialsql.spec.formats import Formats, written_format
from trialsql.spec.raw import KeyPath


@dataclass(frozen=True)
class Covariate:
    """An effect as the spec asks for it at `key`. A time term has a `function`, and a `suffix` for its name."""

    column: Column
    key: KeyPath
    is_class: bool
    function: Expression | None = None
    suffix: str = ""


class Source:
    """It is complete only if the run has no problems afterwards."""

    def __init__(self, spec: SurvivalSpec, run: Run, table: Table) -> None:
        self._spec, self._run, self.table = spec, run, table
        self._scope = Scope(spec, run, table)
        self._columns: dict[str, Column] = {}
        self.time = self._role(spec.time, "time", numeric=True)
        self.entry = self._role(spec.start, "start", numeric=True)
        self.cnsr = self._role(spec.cnsr or spec.status.cnsr, "cnsr" if spec.cnsr else "status", numeric=True)
        self.code = self._role(spec.status.var, "status", numeric=False)
        group, _, order = (spec.group or "").partition("/")
        self.group = self._column(group, "group")
        if self.group and order.strip():
            with run.checking("group"):
                self.group.order = self._number(order)
        self.strata = self._several(spec.strata, "strata")
        self.censoring_by = self._several(spec.censoring_by, "censoring_by")
        self.cluster = self._column(spec.cluster, "cluster")
        self.covariates = self._covariates()
        for name, settings in spec.classes.items():
            with run.checking("class", name):
                self._apply(name, settings)
        self.statements = Statements(run.engine)

    def store(self) -> None:
        self._scope.check_subjects(may_repeat=bool(self.entry or self.cluster))
        roles = {"time": self.time, "entry": self.entry, "cnsr": self.cnsr, "code": self.code}
        statements = self._scope.statements().given(roles=roles, columns=list(self._columns.values()))
        statements.store("selected_records", "data/selected")

    def holds_anywhere(self, code: Value) -> bool:
        return bool(self._scope.statements(every_record=True).given(code=self.code, value=code).rows("data/holds"))

    def _number(self, name: str) -> Variable:
        variable = self._scope.variable(name)
        if variable.kind not in ("number", "boolean"):
            remedy = "Name a numeric variable, or derive one with define."
            raise SpecError(f"{variable.name} holds {variable.kind} values, not numbers", remedy)
        return variable

    def _role(self, name: str | None, key: str, *, numeric: bool) -> Column | None:
        if name is not None:
            with self._run.checking(key):
                return Column(name.strip(), self._number(name) if numeric else self._scope.variable(name), key)
        return None

    def _column(self, name: str | None, *key: str | int) -> Column | None:
        if name:
            with self._run.checking(*key):
                variable = self._scope.variable(name)
                new = Column(name.strip(), variable, f"v{len(self._columns) + 1}")
                return self._columns.setdefault(variable.name.upper(), new)
        return None

    def _several(self, names: list[str], key: str) -> list[Column]:
        columns = (self._column(name, key, position) for position, name in enumerate(names))
        return list(dict.fromkeys(column for column in columns if column))

    def _covariates(self) -> list[Covariate]:
        spec = self._spec
        classes = {name.strip().upper() for name in spec.classes}
        covariates: list[Covariate] = []
        if self.group and not spec.covariates:
            classes.add(self.group.name.upper())
            covariates.append(Covariate(self.group, ("group",), True))

        def is_class(column: Column) -> bool:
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
        column = self._columns.get(self._scope.variable(name).name.upper())
        if column is None:
            self._run.log.note(f"{name} is under class, but no analysis uses it.")
            return
        column.reference = settings.ref
        if settings.order:
            column.order = self._number(settings.order)
        if isinstance(settings.format, str):
            formats = Formats(self._run.raw, self._run.study, self._spec.formats)
            self._run.inputs += formats.files
            column.use_format(formats.format(settings.format))
        elif settings.format is not None:
            column.use_format(written_format(settings.format, f"of {name}"))


def _function_of_time(term: TimeTerm) -> tuple[Expression, str]:
    node = sql_expression(term.function, [Variable("t", "number")]).node
    text = " ".join(term.function.split())
    if isinstance(node.unnest(), exp.Predicate | exp.Connector | exp.Not):
        return Expression(exp.cast(exp.cast(node, "INTEGER"), "DOUBLE")), f"*({text})"
    return Expression(exp.cast(node, "DOUBLE")), f"*({text})" if isinstance(node, exp.Binary) else f"*{text}"
