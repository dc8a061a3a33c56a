"""The SQL functions in sql/functions, for each engine.

SQL has no local variables, and pasting a value in at each use makes nested calls grow exponentially. So a
value is computed once and named: as the parameter of a lambda where there are lambdas, else in a subquery.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from trialsql.compiler.definitions import Body, FunctionDefinition, Parameter, definitions, substitute
from trialsql.errors import SpecError

if TYPE_CHECKING:
    import sqlglot.expressions as exp

_CALL = re.compile(r'\b(iso_\w+|times_limit)"?\s*\(', re.IGNORECASE)
# The dialects with lambdas, and how each takes a list's first element.
_FIRST_ELEMENT = {"duckdb": "{}[1]", "spark": "element_at({}, 1)", "databricks": "element_at({}, 1)"}
_CREATE = {
    "postgres": "CREATE OR REPLACE FUNCTION {name}({parameters}) RETURNS {returns}\n"
    "LANGUAGE sql STABLE PARALLEL SAFE\nAS $body$ SELECT {body} $body$",
    "spark": "CREATE OR REPLACE {temporary}FUNCTION {name}({parameters}) RETURNS {returns}\nRETURN {body}",
}


def public_functions() -> list[FunctionDefinition]:
    return [function for function in definitions().values() if not function.is_helper]


def duckdb_macros(sql: str | None = None) -> list[str]:
    """CREATE OR REPLACE TEMP MACRO statements, to run in order: for all functions, or those that `sql` needs.

    DuckDB checks a new macro by expanding all that it calls, which is slow. So each is first declared with
    no real body, and the bodies follow with callers before their callees.
    """
    called = definitions() if sql is None else [name.lower() for name in _CALL.findall(sql)]
    needed = dict.fromkeys(function for name in called if _is_ours(name) for function in _with_callees(name))
    declarations = [_macro(f, f"CAST(error('{f.name} is not defined yet') AS {f.returns})") for f in needed]
    return [*declarations, *(_macro(function, _macro_body(function)) for function in reversed(needed))]


def inline(query: exp.Expression, dialect: str) -> exp.Expression:
    """`query`, parsed from DuckDB SQL, with each call of one of our functions replaced by its body."""
    import sqlglot.expressions as exp

    calls = [call for call in query.find_all(exp.Anonymous, bfs=False) if _is_ours(call.name)]
    # Innermost first, so that a call's arguments are complete when they are moved into its body.
    for call in reversed(calls):
        body = _expand(definitions()[call.name.lower()], call.expressions, dialect)
        if call is query:
            return body
        call.replace(body)
    return query


def create_statements(dialect: str, schema: str | None = None) -> list[str]:
    """One statement for each public function, to install it in `schema`. None of them needs another.

    With no schema they go to PostgreSQL's current schema, or last for the Spark session.
    """
    import sqlglot.expressions as exp

    if dialect not in _CREATE:
        raise SpecError(f"The functions cannot be installed on {dialect}", f"Choose from {', '.join(_CREATE)}.")

    def translated(sql: str, into: type[exp.Expression] | None = None) -> str:
        return exp.maybe_parse(sql, into=into, dialect="duckdb").sql(dialect)

    prefix = f"{exp.to_identifier(schema, quoted=True).sql(dialect)}." if schema else ""

    def declared(parameter: Parameter) -> str:
        default = f" DEFAULT {parameter.default}" if parameter.default else ""
        return f"{parameter.name} {translated(parameter.type, exp.DataType)}{default}"

    return [
        _CREATE[dialect].format(
            temporary="" if schema else "TEMPORARY ",
            name=prefix + function.name,
            parameters=", ".join(map(declared, function.parameters)),
            returns=translated(function.result_type(dialect), exp.DataType),
            body=_expand(function, [exp.column(p.name) for p in function.parameters], dialect).sql(dialect),
        )
        for function in public_functions()
    ]


def _is_ours(name: str) -> bool:
    return name.lower().startswith(("iso_", "_iso_", "times_limit")) and name.lower() in definitions()


@cache
def _with_callees(name: str) -> tuple[FunctionDefinition, ...]:
    """A function, after all those that it calls."""
    function = definitions()[name]
    callees = [callee for word in function.body("duckdb").words if _is_ours(word) for callee in _with_callees(word)]
    return (*dict.fromkeys(callees), function)


def _macro(function: FunctionDefinition, body: str) -> str:
    heading = ", ".join(f"{p.name} := {p.default}" if p.default else p.name for p in function.parameters)
    return f"CREATE OR REPLACE TEMP MACRO {function.name}({heading}) AS {body}"


@cache
def _macro_body(function: FunctionDefinition) -> str:
    named = () if function.pastes_arguments("duckdb") else [p.name for p in function.parameters]
    return _expression(function, "duckdb", named, marker="")


def _expression(function: FunctionDefinition, dialect: str, named: Iterable[str], marker: str) -> str:
    """A body as one expression in DuckDB SQL, in which `marker` precedes each parameter.

    The arguments for the parameters in `named` are computed once; the others are pasted in.
    """
    body = function.body(dialect)
    values = {
        p.name: f"({marker}{p.name})" if function.is_helper else f"CAST({marker}{p.name} AS {p.type})"
        for p in function.parameters
    }
    # No column of the user's and no other function has this name, so nothing is captured.
    scope = f"_{function.name.lstrip('_')}_values"
    stages = [stage for stage in ({name: name for name in named}, *body.stages) if stage]
    rows: list[dict[str, str]] = []
    # Each stage hands on what later ones need. Nesting the stages instead doubles DuckDB's planning with each.
    for number, stage in enumerate(stages, 1):
        needed = Body(tuple(stages[number:]), body.result).words
        carried = {name: values[name] for name in (rows[-1] if rows else ()) if name in needed}
        rows.append(carried | {name: substitute(sql, values) for name, sql in stage.items()})
        is_bare = len(rows[-1]) == 1 and dialect in _FIRST_ELEMENT
        values |= {name: scope if is_bare else f"{scope}._{name}" for name in rows[-1]}
    result = f"CAST({substitute(body.result, values)} AS {function.result_type(dialect)})"
    if not rows:
        return result
    if dialect in _FIRST_ELEMENT:
        return _FIRST_ELEMENT[dialect].format(_through_lambdas(rows, result, scope))
    # Without OFFSET, PostgreSQL's planner would paste the values in after all.
    return _through_subqueries(rows, result, scope, " OFFSET 0" if dialect == "postgres" else "")


def _through_lambdas(rows: list[dict[str, str]], result: str, scope: str) -> str:
    first, *later = (
        "{" + ", ".join(f"'_{name}': {sql}" for name, sql in row.items()) + "}"
        if len(row) > 1
        else "".join(row.values())
        for row in rows
    )
    chain = f"[{first}]"
    for element in (*later, result):
        chain = f"list_transform({chain}, lambda {scope}: {element})"
    return chain


def _through_subqueries(rows: list[dict[str, str]], result: str, scope: str, fence: str) -> str:
    source = ""
    for row in rows:
        columns = ", ".join(f"{sql} AS _{name}" for name, sql in row.items())
        source = f" FROM (SELECT {columns}{source}{fence}) AS {scope}"
    return f"(SELECT {result}{source})"


@cache
def _tree(function: FunctionDefinition, dialect: str, named: tuple[str, ...]) -> exp.Expression:
    """A body with its callees inlined and placeholders for its parameters."""
    import sqlglot.expressions as exp

    return inline(exp.maybe_parse(_expression(function, dialect, named, marker="$"), dialect="duckdb"), dialect)


def _expand(function: FunctionDefinition, given: list[exp.Expression], dialect: str) -> exp.Expression:
    import sqlglot.expressions as exp

    values = arguments(function, given)
    plain = (exp.Column, exp.Identifier, exp.Dot, exp.Literal, exp.Null)
    costly = tuple(name for name, argument in values.items() if not isinstance(argument, plain))
    named = () if function.pastes_arguments(dialect) else costly
    if dialect not in _FIRST_ELEMENT and any(values[name].find(exp.Window) for name in named):
        # Moved into a subquery, a window would see one row and quietly give another answer.
        raise SpecError(
            f"On {dialect}, {function.name} cannot take a window function as an argument",
            "Compute the window function in an earlier step.",
        )
    body = _tree(function, dialect, named).copy()
    for placeholder in list(body.find_all(exp.Placeholder)):
        placeholder.replace(values[placeholder.name].copy())
    return body


def arguments(function: FunctionDefinition, given: list[exp.Expression]) -> dict[str, exp.Expression]:
    """A call's argument for each parameter, in order: by position, by name or by default."""
    import sqlglot.expressions as exp

    names = [p.name for p in function.parameters]
    by_name = {a.this.name.lower(): a.expression for a in given if isinstance(a, exp.PropertyEQ | exp.Kwarg)}
    by_position = dict(zip(names, given[: len(given) - len(by_name)], strict=False))
    defaults: dict[str, exp.Expression] = {p.name: exp.maybe_parse(p.default) for p in function.parameters if p.default}
    values = defaults | by_position | by_name
    if values.keys() != set(names) or len(by_position | by_name) != len(given):
        raise SpecError(f"{function.name} is called with the wrong arguments", f"It takes {', '.join(names)}.")
    return {name: values[name] for name in names}
