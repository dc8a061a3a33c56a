"""Reads a warehouse's table as templates expect one: blank text is NULL, padding is gone, numbers are doubles."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlglot import exp

from trialsql.compiler.quoting import SQL_TYPES
from trialsql.compiler.templates import render
from trialsql.compiler.translation.forms import Target, build
from trialsql.compiler.translation.names import exact, folded
from trialsql.data.table import Table
from trialsql.data.variable import Kind, Variable
from trialsql.formats.datasets.dataset import RECORD

FAMILIES: dict[Kind, str] = {
    "text": "text",
    "number": "double",
    "date": "date",
    "datetime": "timestamp",
    "time": "time",
    "boolean": "boolean",
}


@dataclass(frozen=True)
class StoredVariable(Variable):
    """A column of an engine's own table, with its name and type as the engine's catalogue gives them."""

    column: str = ""
    stored_type: str = ""


def stored_name(table: Table, target: Target) -> exp.Table:
    """Where a table is, or where `trialsql load` would put it."""
    if table.stored_as is None:
        return exp.Table(this=folded(table.name, target), db=folded(table.library, target))
    schema, name = table.stored_as
    catalog, _, schema = ("", "", schema) if target.name == "postgres" else schema.rpartition(".")
    return exp.Table(this=exact(name), db=exact(schema), catalog=exact(catalog) if catalog else None)


def source_select(table: Table, stored: exp.Expr, columns: Collection[str], target: Target) -> exp.Expr:
    """The clean values of these columns, which are named in lower case, read from `stored`."""
    variables = [variable for variable in table.variables if variable.name.lower() in columns]
    # A file does not tell whether its names were quoted when it was loaded, and only PostgreSQL minds.
    unsure = [v for v in variables if target.name == "postgres" and not table.stored_as and v.name != v.name.lower()]
    selected = [
        exp.alias_(
            _clean(v, _either_case(v, target) if v in unsure else _column(v, target), target), folded(v.name, target)
        )
        for v in variables
    ]
    if RECORD in columns or not selected:
        selected.append(exp.alias_(build("CAST(NULL AS BIGINT)"), RECORD))
    if not unsure:
        return exp.select(*selected).from_(stored)
    text = render(
        "engine/postgres_either_case.sql",
        stored=stored.sql("postgres"),
        selected=[column.sql("postgres") for column in selected],
        names=[variable.name for variable in unsure],
    )
    return exp.Var(this=text)


def _column(variable: Variable, target: Target) -> exp.Expr:
    if not isinstance(variable, StoredVariable):
        return exp.Column(this=folded(variable.name, target))
    column = exp.Column(this=exact(variable.column))
    if variable.stored_type == "timestamp with time zone":
        return build("native_timezone('UTC', $x)", x=column)
    # Through its digits, a single-precision 0.1 stays 0.1.
    return target.form("text", x=column) if variable.stored_type in ("real", "float") else column


def _either_case(variable: Variable, target: Target) -> exp.Expr:
    quoted = exp.Column(this=exact(variable.name))
    text = build("coalesce(CAST($x AS TEXT), CAST($y AS TEXT))", x=_column(variable, target), y=quoted)
    return text if variable.kind == "text" else build("nullif(trim($x), '')", x=text)


def _clean(variable: Variable, value: exp.Expr, target: Target) -> exp.Expr:
    forms = {"text": "clean_text", "number": "clean_number", "time": "time"}
    if variable.kind in forms:
        return target.form(forms[variable.kind], x=value)
    return build(f"CAST($x AS {SQL_TYPES[variable.kind]})", x=value)
