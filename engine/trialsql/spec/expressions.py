"""A user's conditions and formulas, checked against the variables and made safe to put in a template."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import sqlglot
import sqlglot.expressions as exp

from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.phrases import value_text

MAX_CHARACTERS = 100_000

_TEXT_FUNCTIONS: dict[type, Callable[[str], str]] = {exp.Upper: str.upper, exp.Lower: str.lower, exp.Trim: str.strip}


@dataclass(frozen=True)
class ValueTest:
    """A variable compared with constants, which are given as text, after `functions` such as upcase."""

    variable: Variable
    values: tuple[str, ...]
    functions: tuple[Callable[[str], str], ...] = ()

    @property
    def is_numeric(self) -> bool:
        return self.variable.kind == "number"

    def seen(self, value: str) -> str:
        """A value of the variable as the test sees it."""
        for function in self.functions:
            value = function(value)
        return value


@dataclass(frozen=True)
class Expression:
    """A condition or value from a spec, parsed and checked.

    In a template, `{{ expression }}` is DuckDB SQL in parentheses, with bare column names.
    """

    node: exp.Expression
    variables: Mapping[str, Variable] = field(default_factory=dict, compare=False, repr=False)

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column.name for column in self.node.find_all(exp.Column)))

    @property
    def bounded_above(self) -> list[str]:
        """The columns on the lesser side of a comparison, where in SAS a missing value passes."""
        sides = [test.this for test in self.node.find_all(exp.LT, exp.LTE)]
        sides += [test.expression for test in self.node.find_all(exp.GT, exp.GTE)]
        return list(dict.fromkeys(column.name for side in sides for column in side.find_all(exp.Column)))

    @property
    def value_tests(self) -> list[ValueTest]:
        """Each =, <>, IN or NOT IN between a variable and constants. A blank constant is left out."""
        found = []
        for test in self.node.find_all(exp.EQ, exp.NEQ, exp.In, bfs=False):
            if isinstance(test, exp.In):
                sides = [(test.this, test.expressions)]
            else:
                sides = [(test.this, [test.expression]), (test.expression, [test.this])]
            for subject, constants in sides:
                column, functions = _unwrapped(subject)
                variable = self.variables.get(column.name.upper()) if isinstance(column, exp.Column) else None
                if variable and (values := _constants(constants, variable)):
                    found.append(ValueTest(variable, values, functions))
        return list(dict.fromkeys(found))

    def on(self, aliases: str | Mapping[str, str]) -> str:
        """The SQL with its columns qualified: all by one table alias, or each by its own."""
        node = exp.Paren(this=self.node.copy())
        for column in node.find_all(exp.Column):
            column.set("table", exp.to_identifier(aliases if isinstance(aliases, str) else aliases[column.name]))
        return node.sql("duckdb")

    def written_with(self, column_sql: Callable[[str], str], *, as_operand: bool = False) -> str:
        """The SQL, with each column as `column_sql` writes it. It can stand beside AND, or else any operator."""
        node = exp.Paren(this=self.node.unnest().copy())
        for column in list(node.find_all(exp.Column)):
            column.replace(exp.Var(this=column_sql(column.name)))
        if as_operand:
            needs_parentheses = isinstance(node.this, exp.Binary | exp.Unary | exp.Predicate)
        else:
            needs_parentheses = isinstance(node.this, exp.Or | exp.Xor)
        return (node if needs_parentheses else node.this).sql("duckdb")

    def __str__(self) -> str:
        return f"({self.node.sql('duckdb')})"


def sas_condition(text: str, variables: Iterable[Variable]) -> Expression:
    """A SAS WHERE expression with SAS's meaning. It is true where SAS's is, and elsewhere false or NULL."""
    from trialsql.spec.sas_where import parse_condition

    known = _by_name(variables)
    return Expression(parse_condition(_within_limit(text), known), known)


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
    return Expression(whole.this, known)


def find_variable(name: str, known: Mapping[str, Variable]) -> Variable:
    if name.upper() not in known:
        raise SpecError(f"There is no variable {name}", did_you_mean(name, (v.name for v in known.values())))
    return known[name.upper()]


def _unwrapped(node: exp.Expr) -> tuple[exp.Expr, tuple[Callable[[str], str], ...]]:
    """What stands inside changes of case and blanks, and those changes from the innermost out."""
    node = node.unnest()
    if isinstance(node, exp.Coalesce) and node.expressions == [exp.Literal.string("")]:
        return _unwrapped(node.this)
    if type(node) in _TEXT_FUNCTIONS and not node.expression:
        inner, functions = _unwrapped(node.this)
        return inner, (*functions, _TEXT_FUNCTIONS[type(node)])
    return node, ()


def _constants(nodes: Iterable[exp.Expression], variable: Variable) -> tuple[str, ...]:
    if variable.kind == "text":
        return tuple(node.name for node in nodes if node.is_string and node.name.strip())
    numbers = (node.unnest() for node in nodes if variable.kind == "number")
    return tuple(value_text(float(node.to_py())) for node in numbers if node.is_number)


def _by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    """The variables by name. Of two variables with one name, the first counts."""
    return {variable.name.upper(): variable for variable in reversed(list(variables))}


def _within_limit(text: str) -> str:
    if len(text) > MAX_CHARACTERS:
        raise SpecError(f"The expression is over {MAX_CHARACTERS:,} characters", "Derive a flag in the data instead.")
    return text
