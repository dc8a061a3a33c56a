"""The records and subjects that a spec chooses, and the variables that it may name."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Literal, Protocol, TypeVar

import sqlglot.expressions as exp

from trialsql.analyses.base import Run
from trialsql.analyses.core.qualifiers import Qualifier, Supplement, find_supplement
from trialsql.analyses.core.query import Query, read_query
from trialsql.analyses.core.spec import DataSpec
from trialsql.analyses.core.subjects import find_adsl, population_condition
from trialsql.compiler.quoting import plain_name
from trialsql.compiler.steps import Steps
from trialsql.compiler.templates import macros
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.formats.datasets.dataset import RECORD, kind_of
from trialsql.spec.expressions import MAX_CHARACTERS, Expression, sas_condition, sql_expression
from trialsql.spec.formats import Formats
from trialsql.spec.raw import KeyPath

if TYPE_CHECKING:
    from trialsql.analyses.core.factor import Factor

# The columns that a kind may give the step `population`. Any other must start with `subject_`.
_POPULATION_COLUMNS = (
    "STRATUM",
    "ARM",
    "ARM_SORT",
    "SUBGROUP",
    "SUBGROUP_VARIABLE",
    "SUBGROUP_SORT",
    "SEX",
    "DAYS",
    "PERIOD",
)
_Found = TypeVar("_Found")


@dataclass(frozen=True)
class BoundVariable(Variable):
    """A variable with the SQL that reads it: from the records if `Scope.record` gave it, else from ADSL."""

    sql: str = ""
    origin: Literal["data", "adsl", "derived", "lookup"] = "data"


@dataclass(frozen=True)
class Condition:
    """A filter as the spec has it at `key`, and its SQL."""

    key: KeyPath
    text: str
    expression: Expression
    sql: str
    of_subjects: bool = False

    @property
    def is_sas(self) -> bool:
        return self.key[-1] != "where_sql"


class Filtered(Protocol):
    where: str | None
    where_sql: str | None


class Scope:
    """A name is looked for in `derive`, the dataset, ADSL and the dataset's SUPP--, in that order.

    With `counts_subjects`, ADSL gives the population, by default SAFFL, and only its subjects' records are read.
    Without, ADSL is opened only for a name that the dataset lacks, and `population` is one more filter.
    Faults are recorded on the run, and the scope is complete only if there are none.
    """

    def __init__(self, spec: DataSpec, run: Run, *, counts_subjects: bool, formats: Formats | None = None) -> None:
        self.spec, self.run, self.counts_subjects = spec, run, counts_subjects
        self.style = spec.style.over(run.study.settings.style)
        self.query: Query | None = None
        self.adsl: Table | None = None
        self.supplement: Supplement | None = None
        self.qualifiers: dict[str, Qualifier] = {}
        # The variables of ADSL that the records use, by their names in the step `population`.
        self.borrowed: dict[str, str] = {}
        self.population: Condition | None = None
        # The records' filter; and every condition that the spec has anywhere, to be checked against the data.
        self.filters: list[Condition] = []
        self.all_conditions: list[Condition] = []
        # Every factor of the spec, and whether it is one of subjects, to be checked likewise.
        self.factors: list[tuple[Factor, bool]] = []
        self.record_numbers = False
        self._derived: dict[str, tuple[Variable, Expression]] = {}
        self._columns_read: dict[Table, dict[str, None]] = {}
        self._open(formats)
        for (key, name), text in spec.derivations.items():
            with run.checking(key, name):
                self._derive(name.strip(), text)
        self.has_population = False
        with run.checking("population"):
            self._choose_population()
            self.has_population = True
        self.filters += self.conditions(spec)

    def record(self, name: str) -> BoundVariable:
        """A variable for a template that reads the records, through the macro `from_records`."""
        variable = self._widening(lambda: self._record_variables.variable(name))
        key = variable.name.upper()
        if key in self._derived:
            return self._inlined(key, self.record)
        is_taken = key in _POPULATION_COLUMNS or key.startswith("SUBJECT_")
        if variable.name in self.data or not (self.adsl and variable.name in self.adsl):
            self._read_from_data(variable)
            is_ambiguous = is_taken or (key == "USUBJID" and variable.kind != "text")
            return bound(variable, f"{'dataset.' * is_ambiguous}{plain_name(variable)}", "data")
        column = plain_name(f"adsl_{variable.name}" if is_taken else variable)
        self.borrowed[column] = self.subject(variable.name).sql
        self.read(self.data, "USUBJID")
        return bound(variable, column, "adsl")

    def subject(self, name: str) -> BoundVariable:
        """A variable of ADSL, or one derived from ADSL alone, for the step `population`."""
        variable = self._subject_variables.variable(name)
        if variable.name.upper() in self._derived:
            return self._inlined(variable.name.upper(), self.subject)
        assert self.adsl
        self.read(self.adsl, "USUBJID", variable.name)
        return bound(variable, plain_name(variable), "adsl")

    def in_adsl(self, variable: BoundVariable) -> BoundVariable | None:
        """The variable as `subject` gives it, if its values come from ADSL alone."""
        with suppress(SpecError):
            if self.adsl and variable.origin in ("adsl", "derived"):
                return self.subject(variable.name)
        return None

    def behind(self, name: str) -> list[str]:
        """The datasets' variables that a derived variable is made from. Any other stands for itself."""
        if name.upper() not in self._derived:
            return [name]
        return [found for column in self._derived[name.upper()][1].columns for found in self.behind(column)]

    def has(self, name: str, origin: str) -> bool:
        """Whether that dataset, or `derive`, has the variable. Nothing further is opened."""
        tables = {"data": self.data, "adsl": self.adsl}
        return name.upper() in self._derived or name in (tables.get(origin) or ())

    def sequence(self) -> BoundVariable | None:
        """The dataset's --SEQ, which with USUBJID names a record."""
        numbers = (variable.name for variable in self.data.variables if variable.kind == "number")
        name = next((name for name in numbers if re.fullmatch(r"\w{1,2}SEQ", name.upper())), None)
        return self.record(name) if name else None

    def conditions(self, given: Filtered, *key: str | int, of_subjects: bool = False) -> list[Condition]:
        """The keys `where` and `where_sql` of a spec, or of its part at `key`. Faults are recorded on the run."""
        found = []
        for name, text in (("where", given.where), ("where_sql", given.where_sql)):
            if text and text.strip():
                with self.run.checking(*key, name):
                    found.append(self.condition(text, *key, name, of_subjects=of_subjects))
        return found

    def condition(self, text: str, *key: str | int, of_subjects: bool = False) -> Condition:
        """A condition on the records, or on ADSL. The key's last part says its language, which is by default SAS's."""
        if "\N{NO-BREAK SPACE}" in text:
            self.run.log.warning(f"{key[-1]} holds a no-break space, which does not equal a plain one: {text}")

        def parse() -> Expression:
            table = self._subject_variables if of_subjects else self._record_variables
            if key[-1] == "population":
                return population_condition(text, table)
            return (sql_expression if key[-1] == "where_sql" else sas_condition)(text, table.variables)

        expression = self._widening(parse)
        sql = expression.written_with(lambda name: (self.subject if of_subjects else self.record)(name).sql)
        if key[-1] == "where_sql":
            self._type_of(sql, of_subjects=of_subjects)
        self.all_conditions.append(Condition(key, text, expression, sql, of_subjects))
        return self.all_conditions[-1]

    def read(self, table: Table, *names: str) -> None:
        """Have these variables of any dataset loaded."""
        self._columns_read.setdefault(table, {}).update(dict.fromkeys(table.variable(name).name for name in names))

    def steps(self, folder: str = "") -> Steps:
        """The steps that `from_records` reads. All variables named so far are loaded."""
        for table in self.sources:
            numbered = self.record_numbers and table is self.data
            self.run.engine.load(table, self._columns_read[table], records=numbered)
        steps = Steps(self.run.engine, folder, {"scope": self})
        if self.query:
            steps = steps.add("queried_records", "/core/query")
        if self.qualifiers:
            steps = steps.add("qualified_records", "/core/qualifiers")
        return steps.add("population", "/core/population") if self.joins_adsl else steps

    @property
    def sources(self) -> list[Table]:
        return [table for table in self._columns_read if not (self.query and table is self.data)]

    @property
    def joins_adsl(self) -> bool:
        return self.counts_subjects or bool(self.borrowed)

    @property
    def own_columns(self) -> list[str]:
        """The columns of the dataset that are read."""
        return [*self._columns_read[self.data], *([RECORD] if self.record_numbers and not self.query else [])]

    @property
    def data_name(self) -> str:
        """The records, as messages name them."""
        return "the query" if self.query else str(self.data)

    def _open(self, formats: Formats | None) -> None:
        spec, run = self.spec, self.run
        if bool(spec.data) == bool(spec.query):
            cause = "Both data and query are given" if spec.data else "The key data is missing"
            run.refuse(cause, "Keep one." if spec.data else "Add it, or query.", "query")
            run.stop_if_refused()
        with run.checking("formats"):
            self.formats = formats or Formats(run.raw, run.study, spec.formats)
            run.inputs += self.formats.files
            with run.checking("query" if spec.query else "data"):
                self.data = run.libraries.find(spec.data, run.raw.folder) if spec.data else self._queried()
                self.read(self.data)
                with run.checking("adsl" if spec.adsl else "data"):
                    if self.counts_subjects or spec.adsl:
                        self._open_adsl()
                    return
        raise SpecError(run.problems)

    def _open_adsl(self) -> None:
        adsl = find_adsl(self.run, self.data, self.spec.adsl)
        for table in (adsl, self.data):
            self.read(table, "USUBJID")
        self.adsl = adsl

    def _queried(self) -> Table:
        """The query's result as a table, named after the first dataset that it reads."""
        self.query = query = read_query(self.spec.query or "", self.run.libraries)
        labelled: dict[str, Variable] = {}
        for table, names in query.columns_read.items():
            self.read(table, *names)
            self.run.engine.load(table, names)
            labelled = {name.upper(): table.variable(name) for name in names} | labelled
        variables: dict[str, Variable] = {}
        for column in Steps(self.run.engine).query("core/faults/query_columns", query=query).schema:
            if column.name.upper() in variables or not (kind := kind_of(column.type)):
                cause = f"The query's column {column.name} is repeated, or is not text, a number, a date or a time"
                raise SpecError(cause, "Rename it, cast it or leave it out.")
            like = labelled.get(column.name.upper(), Variable(column.name, kind))
            variables[column.name.upper()] = replace(like, name=column.name, kind=kind, is_empty=False)
        first = next(iter(query.columns_read))
        return Table(first.library, first.name, tuple(variables.values()), first.label)

    def _choose_population(self) -> None:
        text = self.spec.population or ("SAFFL" if self.counts_subjects else "all")
        if text.strip().lower() == "all" and not self.has("all", "adsl"):
            return
        self.population = self.condition(text, "population", of_subjects=self.counts_subjects)
        if not self.counts_subjects:
            self.filters.append(self.population)

    def _derive(self, name: str, text: str) -> None:
        expression = self._widening(lambda: sql_expression(text, self._record_variables.variables))
        used = [column for _, earlier in self._derived.values() for column in earlier.columns] + expression.columns
        is_in_adsl = self.counts_subjects and self.has(name, "adsl")
        if self.has(name, "data") or is_in_adsl or name.upper() in map(str.upper, used):
            raise SpecError(f"There is already a variable {name}", "Give the new one another name.")
        borrowed = dict(self.borrowed)
        variable, is_clean = self._type_of(expression.written_with(lambda column: self.record(column).sql))
        self.borrowed = borrowed
        node = expression.node
        if variable.kind == "text":
            node = exp.Nullif(this=node if is_clean else exp.cast(node, "TEXT"), expression=exp.Literal.string(""))
        elif variable.kind == "number" and not is_clean:
            node = exp.cast(node, "DOUBLE")
        self._derived[name.upper()] = replace(variable, name=name), replace(expression, node=node)

    def _type_of(self, sql: str, *, of_subjects: bool = False) -> tuple[Variable, bool]:
        """The engine finds any fault in a user's SQL. It also says whether a value has a dataset's type already."""
        (found,) = self.steps().query("core/faults/expression", sql=sql, of_subjects=of_subjects).schema.types
        return Variable("", kind_of(found) or "text"), str(found) in ("double", "string", "large_string")

    def _inlined(self, name: str, find: Callable[[str], BoundVariable]) -> BoundVariable:
        """A derived variable is computed where it is used, and so only for the records that are selected."""
        variable, expression = self._derived[name]
        sql = expression.written_with(lambda column: find(column).sql, as_operand=True)
        if len(sql) > MAX_CHARACTERS:
            raise SpecError(f"{variable.name} is too long, once written out", "Derive it in a query instead.")
        return bound(variable, sql, "derived")

    def _read_from_data(self, variable: Variable) -> None:
        if variable.name in self.data:
            self.read(self.data, variable.name)
        elif self.supplement:
            self.qualifiers[variable.name] = qualifier = self.supplement.qualifier(variable.name)
            self.read(self.data, "USUBJID", *(link.name for link in qualifier.links if link))
            self.read(self.supplement.table, *self.supplement.columns_read)

    @property
    def _record_variables(self) -> Table:
        qualifiers = [each.variable for each in self.supplement.qualifiers.values()] if self.supplement else []
        return self._visible(self.data, [*(self.adsl.variables if self.adsl else ()), *qualifiers])

    @property
    def _subject_variables(self) -> Table:
        if not self.adsl:
            self._open_adsl()
        assert self.adsl
        return self._visible(self.adsl, [])

    def _visible(self, table: Table, further: Sequence[Variable]) -> Table:
        by_name: dict[str, Variable] = {}
        for variable in (*(variable for variable, _ in self._derived.values()), *table.variables, *further):
            by_name.setdefault(variable.name.upper(), variable)
        return replace(table, variables=tuple(by_name.values()))

    def _widening(self, find: Callable[[], _Found]) -> _Found:
        """Try again with ADSL's variables, and then with the supplemental qualifiers."""
        if not self.adsl and "USUBJID" in self.data:
            with suppress(SpecError):
                return find()
            with suppress(SpecError):
                self._open_adsl()
        if not self.supplement and not self.query:
            with suppress(SpecError):
                return find()
            self.supplement = find_supplement(self.run, self.data)
        return find()


def bound(variable: Variable, sql: str, origin: Literal["data", "adsl", "derived", "lookup"]) -> BoundVariable:
    own = {field.name: getattr(variable, field.name) for field in fields(Variable)}
    return BoundVariable(**own, sql=sql, origin=origin)


def number(variable: BoundVariable) -> BoundVariable:
    """The variable, if it is a number. True is 1."""
    if variable.kind == "boolean":
        return replace(variable, kind="number", sql=macros("core/values.sql").truth_as_number(variable.sql))
    if variable.kind != "number":
        remedy = "Name a numeric variable, or make one with derive."
        raise SpecError(f"{variable.name} holds {variable.kind} values, not numbers", remedy)
    return variable
