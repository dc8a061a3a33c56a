"""A user's conditions and formulas, checked against the variables and made safe to put in a template."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sqlglot
import sqlglot.expressions as exp

from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean

MOST_CHARACTERS = 100_000


@dataclass(frozen=True)
class Expression:
    """In a template, `{{ expression }}` is DuckDB SQL in parentheses, with bare column names."""

    node: exp.Expression

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column.name for column in self.node.find_all(exp.Column)))

    def on(self, aliases: str | Mapping[str, str]) -> str:
        """The SQL with its columns qualified: all by one table alias, or each by its own."""
        node = exp.Paren(this=self.node.copy())
        for column in node.find_all(exp.Column):
            column.set("table", exp.to_identifier(aliases if isinstance(aliases, str) else aliases[column.name]))
        return node.sql("duckdb")

    def __str__(self) -> str:
        return f"({self.node.sql('duckdb')})"


def sas_condition(text: str, variables: Iterable[Variable]) -> Expression:
    """A SAS WHERE expression with SAS's meaning. Its value is never NULL."""
    from trialsql.spec.sas_where import parse_condition

    return Expression(parse_condition(_within_limit(text), _by_name(variables)))


def sql_expression(text: str, variables: Iterable[Variable]) -> Expression:
    """One SQL expression on one row, with SQL's meaning."""
    try:
        nodes = [node for node in sqlglot.parse(_within_limit(text), read="duckdb") if node]
    except (sqlglot.ParseError, sqlglot.TokenError, RecursionError) as error:
        detail = error.errors[0]["description"] if isinstance(error, sqlglot.ParseError) and error.errors else ""
        cause = f"`{text[:200]}` is not a SQL expression{': ' + detail.split(' for <')[0] if detail else ''}"
        raise SpecError(cause, "Check its quotes and parentheses.") from None
    forbidden = (exp.Query, exp.AggFunc, exp.Window, exp.Star, exp.Placeholder, exp.Parameter)
    if len(nodes) != 1 or not isinstance(nodes[0], exp.Condition | exp.Paren) or nodes[0].find(*forbidden):
        cause = f"`{text[:200]}` is not one expression on one row"
        raise SpecError(cause, "Leave out statements, subqueries, aggregates and windows.")
    known = _by_name(variables)
    whole = exp.Paren(this=nodes[0])
    for node in whole.walk():
        node.comments = None
    for column in list(whole.find_all(exp.Column)):
        column.replace(exp.column(find_variable(column.name, known).name, quoted=True))
    return Expression(whole.this)


def find_variable(name: str, known: Mapping[str, Variable]) -> Variable:
    if name.upper() not in known:
        raise SpecError(f"There is no variable {name}", did_you_mean(name, (v.name for v in known.values())))
    return known[name.upper()]


def _by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    """Of two variables with one name, the first counts."""
    return {variable.name.upper(): variable for variable in reversed(list(variables))}


def _within_limit(text: str) -> str:
    if len(text) > MOST_CHARACTERS:
        raise SpecError(f"The expression is over {MOST_CHARACTERS:,} characters", "Derive a flag in the data instead.")
    return text
