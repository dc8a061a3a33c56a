"""Writes our SQL functions out for the dialects in which their bodies, too, need the rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import sqlglot
from sqlglot import exp

from trialsql.compiler import functions
from trialsql.compiler.definitions import FunctionDefinition, definitions, substitute
from trialsql.compiler.translation.families import (
    Untranslatable,
    annotate_expression,
    family,
    family_of_type,
    name_of,
)
from trialsql.compiler.translation.forms import Target, replace
from trialsql.compiler.translation.rules import apply_rules, rewrite_expressions
from trialsql.compiler.translation.rules.base import cast
from trialsql.compiler.translation.targets import TARGETS

_Values = Mapping[str, exp.Expr]


@dataclass(frozen=True)
class _Body:
    """A function's LETs and its result in one dialect. They read parameters and LETs as columns."""

    stages: list[_Values]
    result: exp.Expr


def inline_functions(query: exp.Expr, target: Target) -> None:
    assert isinstance(query, exp.Expression)
    if "functions" in target.native:
        functions.inline(query, target.name)
        return
    calls = [call for call in query.find_all(exp.Anonymous, bfs=False) if name_of(call) in definitions()]
    # Innermost first, so that a call's arguments are complete when they are moved into its body.
    for call in reversed(calls):
        expanded = _expanded(definitions()[name_of(call)], call, target)
        expanded.meta["family"] = family(call)
        replace(call, expanded)


def _expanded(function: FunctionDefinition, call: exp.Anonymous, target: Target) -> exp.Expr:
    given = functions.arguments(function, call.expressions)
    named: dict[str, exp.Expr] = {}
    pasted: dict[str, exp.Expr] = {}
    for parameter in function.parameters:
        name = _private(function, parameter.name)
        argument: exp.Expr = given[parameter.name]
        is_pasted = function.is_helper or isinstance(argument, exp.Column | exp.Literal | exp.Null)
        if not function.is_helper:
            argument = _converted(argument, parameter.type, target)
        if is_pasted:
            pasted[name] = argument
        else:
            named[name] = argument
    if target.local_values == "subquery" and any(argument.find(exp.Window) for argument in named.values()):
        raise Untranslatable(f"A window function inside {function.name}", "Compute it in an earlier step.")
    body = _body(function, target.name)
    result = _with_values(body.result, pasted)
    stages: list[_Values] = [named] if named else []
    stages += [{name: _with_values(sql, pasted) for name, sql in stage.items()} for stage in body.stages]
    if not stages:
        return result
    return {"lambda": _in_lambdas, "with": _in_with, "subquery": _in_subqueries}[target.local_values](stages, result)


@cache
def _body(function: FunctionDefinition, dialect: str) -> _Body:
    target, body = TARGETS[dialect], function.body(dialect)
    names = {parameter.name: _private(function, parameter.name) for parameter in function.parameters}
    families = {names[parameter.name]: family_of_type(parameter.type) for parameter in function.parameters}

    def translated(sql: str) -> exp.Expr:
        holder = exp.Paren(this=sqlglot.parse_one(substitute(sql, names), read="duckdb"))
        annotate_expression(holder, families)
        rewrite_expressions(holder, target)
        inline_functions(holder, target)
        inner: exp.Expr = holder.this.pop()
        return inner

    stages: list[_Values] = []
    for stage in body.stages:
        stages.append({_private(function, name): translated(sql) for name, sql in stage.items()})
        names |= {name: _private(function, name) for name in stage}
        families |= {name: family(value) for name, value in stages[-1].items()}
    return _Body(stages, _converted(translated(body.result), function.returns, target))


def _private(function: FunctionDefinition, name: str) -> str:
    """A name that no column of the user's and no other function has."""
    return f"_{function.name.removeprefix('_')}__{name}"


def _converted(value: exp.Expr, declared: str, target: Target) -> exp.Expr:
    if family(value) == family_of_type(declared):
        return value
    holder = exp.Paren(this=cast(value, declared))
    holder.this.meta["family"] = family_of_type(declared)
    apply_rules([holder.this], target)
    converted: exp.Expr = holder.this.pop()
    return converted


def _with_values(expression: exp.Expr, values: _Values) -> exp.Expr:
    """A copy with these values in place of their names."""
    holder = exp.Paren(this=expression.copy())
    for column in [column for column in holder.find_all(exp.Column) if column.name in values]:
        replace(column, values[column.name].copy())
    filled: exp.Expr = holder.this.pop()
    return filled


def _rows(stages: list[_Values], result: exp.Expr) -> list[_Values]:
    """Each stage, with those of the earlier values that are still needed."""
    rows: list[_Values] = []
    for number, stage in enumerate(stages, 1):
        later = [result, *(value for following in stages[number:] for value in following.values())]
        needed = {column.name for value in later for column in value.find_all(exp.Column)}
        rows.append({**{name: exp.column(name) for row in rows[-1:] for name in row if name in needed}, **stage})
    return rows


def _in_lambdas(stages: list[_Values], result: exp.Expr) -> exp.Expr:
    """One lambda follows another. Trino's time to plan multiplies with each that is inside another."""
    rows = _rows(stages, result)
    elements = [exp.Anonymous(this="ROW", expressions=list(row.values())) for row in rows]
    chain: exp.Expr = exp.Array(expressions=[elements[0]])
    for row, element in zip(rows, [*elements[1:], result], strict=True):
        name = f"{next(iter(row))}_row"
        fields = {field: exp.Var(this=f"{name}[{place}]") for place, field in enumerate(row, 1)}
        function = exp.Lambda(this=_with_values(element, fields), expressions=[exp.to_identifier(name)])
        chain = exp.Anonymous(this="transform", expressions=[chain, function])
    return exp.Anonymous(this="element_at", expressions=[chain, exp.Literal.number(1)])


def _in_with(stages: list[_Values], result: exp.Expr) -> exp.Expr:
    # Here the name stands before the AS.
    named = [exp.Alias(this=exp.Var(this=name), alias=value) for stage in stages for name, value in stage.items()]
    return exp.Anonymous(this="WITH", expressions=[*named, result])


def _in_subqueries(stages: list[_Values], result: exp.Expr) -> exp.Expr:
    source = None
    for row in _rows(stages, result):
        columns = [exp.alias_(value, name, copy=False) for name, value in row.items()]
        source = exp.From(this=exp.Select(expressions=columns, from_=source).subquery("_values", copy=False))
    return exp.Select(expressions=[result], from_=source).subquery(copy=False)
