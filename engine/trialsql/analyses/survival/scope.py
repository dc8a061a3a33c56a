"""The variables that a spec may name: the dataset's, those of ADSL, and those that it defines."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import pyarrow as pa

from trialsql.analyses.base import Run
from trialsql.analyses.subjects import find_adsl, population_condition
from trialsql.analyses.survival.spec import SurvivalSpec
from trialsql.analyses.survival.statements import Statements
from trialsql.data.table import Table
from trialsql.data.variable import Kind, Variable
from trialsql.errors import SpecError
from trialsql.spec.expressions import Expression, sas_condition, sql_expression

_Found = TypeVar("_Found")


class Scope:
    """ADSL is opened only for a name that the dataset lacks."""

    def __init__(self, spec: SurvivalSpec, run: Run, table: Table) -> None:
        self._spec, self._run, self._table = spec, run, table
        self._visible = table
        self._adsl: Table | None = None
        self._used: dict[str, None] = {}
        self._conditions: list[Expression] = []
        self._defined: dict[str, Expression] = {}
        if spec.adsl:
            with run.checking("adsl"):
                self._open_adsl()
        readers: dict[str, Callable[[str, Table], Expression]] = {
            "where": lambda text, visible: sas_condition(text, visible.variables),
            "where_sql": lambda text, visible: sql_expression(text, visible.variables),
            "population": population_condition,
        }
        for key, read in readers.items():
            if text := getattr(spec, key):
                with run.checking(key):
                    self._conditions.append(self._expression(read, text))
        for name, text in spec.define.items():
            with run.checking("define", name):
                self._define(name.strip(), self._expression(readers["where_sql"], text))

    def variable(self, name: str) -> Variable:
        variable = self._found(lambda visible: visible.variable(name))
        self._used[variable.name] = None
        return variable

    def statements(self, *, every_record: bool = False) -> Statements:
        """Statements that read derived_records, with all the variables named so far."""
        used = [name for name in self._used if name not in self._defined]
        own, borrowed = [name for name in used if name in self._table], [n for n in used if n not in self._table]
        self._run.engine.load(self._table, [*own, *(["USUBJID"] if borrowed else [])])
        if self._adsl and borrowed:
            self._run.engine.load(self._adsl, [*borrowed, "USUBJID"])
        return (
            Statements(self._run.engine)
            .given(table=self._table, own=own, adsl=self._adsl, borrowed=borrowed, defined=dict(self._defined))
            .given(conditions=[] if every_record else self._conditions)
            .reading(derived_records="data/derived")
        )

    def check_subjects(self, *, may_repeat: bool) -> None:
        """Refuse a subject who would count twice, and warn of those whom ADSL lacks."""
        if "USUBJID" not in self._table:
            return
        usubjid = self.variable("USUBJID")
        statements = self.statements()
        if self._adsl and statements.parameters["borrowed"]:
            in_adsl = statements.given(relation=self._adsl, usubjid=self._adsl.variable("USUBJID"))
            if in_adsl.row("data/repeats")["extra_records"]:
                raise SpecError(f"{self._adsl} has several records for a subject", "Name another with the key adsl.")
            if records := statements.row("data/unmatched")["records"]:
                self._run.log.warning(f"The subject of {records:,} records of {self._table} is not in {self._adsl}.")
        selected = statements.given(relation="derived_records", usubjid=usubjid)
        if not may_repeat and (extra := selected.row("data/repeats")["extra_records"]):
            cause = f"The selection from {self._table} has {extra:,} more records than subjects"
            remedy = "Choose one parameter with where, as in PARAMCD = 'OS'; or give start or cluster."
            self._run.refuse(cause, remedy, "where" if self._spec.where else "data")

    def _expression(self, read: Callable[[str, Table], Expression], text: str) -> Expression:
        expression = self._found(lambda visible: read(text, visible))
        self._used |= dict.fromkeys(expression.columns)
        return expression

    def _define(self, name: str, expression: Expression) -> None:
        if name in self._table or name.upper() in map(str.upper, [*self._used, *self._defined]):
            raise SpecError(f"There is already a variable {name}", "Give the new one another name.")
        self._defined[name] = expression
        try:
            kind = _kind(self.statements().given(variable=name).query("data/type").schema.types[0])
        except Exception:
            del self._defined[name]
            raise
        others = (variable for variable in self._visible.variables if variable.name.upper() != name.upper())
        self._visible = replace(self._visible, variables=(*others, Variable(name, kind)))

    def _found(self, find: Callable[[Table], _Found]) -> _Found:
        try:
            return find(self._visible)
        except SpecError:
            if self._adsl or "USUBJID" not in self._table:
                raise
        with suppress(SpecError):
            self._open_adsl()
        return find(self._visible)

    def _open_adsl(self) -> None:
        adsl = find_adsl(self._run, self._table, self._spec.adsl)
        if adsl.variable("USUBJID").kind != self._table.variable("USUBJID").kind:
            raise SpecError(f"USUBJID has one type in {self._table} and another in {adsl}", "Make both text.")
        borrowed = (variable for variable in adsl.variables if variable.name not in self._visible)
        self._adsl, self._visible = adsl, replace(self._visible, variables=(*self._visible.variables, *borrowed))


def _kind(arrow_type: pa.DataType) -> Kind:
    if pa.types.is_boolean(arrow_type):
        return "boolean"
    is_number = pa.types.is_integer(arrow_type) or pa.types.is_floating(arrow_type) or pa.types.is_decimal(arrow_type)
    return "number" if is_number else "date" if pa.types.is_date(arrow_type) else "text"
