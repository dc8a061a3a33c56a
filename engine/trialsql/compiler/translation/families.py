"""Works out the family of type that each expression has in DuckDB, and refuses constructs that nobody has vetted.

sqlglot's own annotation takes `date - date` for a date and 1.5 for a double, and lets any function through.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from sqlglot import exp
from sqlglot.optimizer.scope import Scope, traverse_scope

from trialsql.compiler.definitions import definitions

# A row of families, by column name. A bare NULL has the family "null", and what is not known has "".
Families = Mapping[str, str]
# A query's columns in order, each as its name and family. Names may repeat.
_Outputs = list[tuple[str, str]]


class Untranslatable(Exception):
    """A construct that the dialect lacks, or where it would give another answer than DuckDB."""

    def __init__(self, construct: exp.Expr | str, remedy: str = "") -> None:
        self.construct = construct if isinstance(construct, str) else construct.sql("duckdb", comments=False)
        self.remedy = remedy
        step = None if isinstance(construct, str) else construct.find_ancestor(exp.CTE)
        self.step = step.alias if step else None


def _by_name(**groups: str) -> dict[str, str]:
    return {name: family for family, names in groups.items() for name in names.split()}


_WIDEST_FIRST = ("double", "decimal", "integer", "timestamp", "date", "time", "boolean", "binary", "interval", "text")
_OF_TYPE = _by_name(
    text="TEXT VARCHAR CHAR",
    integer="TINYINT SMALLINT INT BIGINT INT128 UTINYINT USMALLINT UINT UBIGINT",
    double="DOUBLE",
    decimal="DECIMAL",
    date="DATE",
    timestamp="TIMESTAMP TIMESTAMPNTZ DATETIME",
    time="TIME",
    boolean="BOOLEAN",
)
# Functions go by the names of sqlglot's classes, or in lower case if it has none.
_OF_FUNCTION = _by_name(
    text="Upper Lower Trim Substring Left Right Replace Translate SplitPart Pad Repeat Reverse Concat ConcatWs DPipe "
    "GroupConcat Chr MD5 RegexpReplace RegexpExtract TimeToStr Split",
    integer="Count CountIf Length StrPosition RowNumber Rank DenseRank Ntile DateDiff Year Month Day Hour Minute "
    "Second Extract Sign Ascii Unicode Grouping GenerateSeries BitwiseOrAgg strlen octet_length",
    double="Div Avg Ln Log Exp Sqrt Pow Pi Sin Cos Acos Atan Atan2 Stddev StddevSamp StddevPop Variance VariancePop "
    "CovarPop",
    date="DateFromParts LastDay",
    timestamp="TimestampFromParts",
    boolean="And Or Not Boolean Escape Exists LogicalOr LogicalAnd RegexpLike RegexpFullMatch Contains StartsWith "
    "EndsWith IsNan IsInf isfinite",
    binary="Encode",
    interval="Interval",
    first="Alias Paren Neg Abs Nullif Min Max Sum AnyValue FirstValue LastValue Window Filter IgnoreNulls Order "
    "Ordered Round Floor Ceil Trunc Explode BitwiseOrAgg",
    widest="Coalesce Greatest Least Distinct Lag Lead Mod IntDiv Mul",
    special="Case If Cast TryCast Add Sub Unnest",
)


def name_of(node: exp.Expr) -> str:
    return node.name.lower() if isinstance(node, exp.Anonymous) else type(node).__name__


def family(node: exp.Expr | None) -> str:
    return "" if node is None else str(node.meta.get("family", ""))


def widest(families: Iterable[str]) -> str:
    present = set(families)
    if present == {"null"}:
        return "null"
    return next((name for name in _WIDEST_FIRST if name in present), "")


def annotate(query: exp.Expr, tables: Mapping[str, Families]) -> None:
    """Mark each expression with its family of types, in a query whose columns are qualified."""
    outputs: dict[int, _Outputs] = {}

    def columns(source: Any) -> Families:
        if isinstance(source, exp.Table):
            return tables.get(source.name, {})
        # A recursive CTE reads itself, and takes the types of its first branch.
        node = source.expression
        while id(node) not in outputs and isinstance(node, exp.SetOperation | exp.Subquery):
            node = node.this
        found = outputs.get(id(node), [])
        if node is not source.expression:
            found = [(name, "" if kind == "null" else kind) for name, kind in found]
        renamed = [(name, kind) for name, (_, kind) in zip(source.outer_columns, found, strict=False)]
        # Of two columns with one name, the first is read.
        return dict(reversed([*renamed, *found[len(renamed) :]]))

    def of_column(column: exp.Column, scope: Scope | None) -> str:
        while scope is not None:
            if column.table in scope.sources:
                return columns(scope.sources[column.table]).get(column.name, "")
            scope = scope.parent
        return ""

    for scope in traverse_scope(query):
        for node in reversed(list(scope.walk())):
            if isinstance(node, exp.Column):
                node.meta["family"] = of_column(node, scope)
            elif isinstance(node, exp.Query):
                node.meta["family"] = next((kind for _, kind in outputs.get(id(node.unnest()), [])), "")
            else:
                node.meta["family"] = _family(node)
        outputs[id(scope.expression)] = _outputs(scope.expression, outputs)


def annotate_expression(expression: exp.Expr, columns: Families) -> None:
    """Mark each part of an expression with its family of types. The expression must have no subquery."""
    for node in reversed(list(expression.walk())):
        node.meta["family"] = columns[node.name] if isinstance(node, exp.Column) else _family(node)


def family_of_type(declared: str) -> str:
    return _of_type(exp.DataType.build(declared, dialect="duckdb"))


def _outputs(node: exp.Expr, known: Mapping[int, _Outputs]) -> _Outputs:
    if isinstance(node, exp.SetOperation):
        left, right = (known[id(side.unnest())] for side in (node.left, node.right))
        return [(name, widest([one, other])) for (name, one), (_, other) in zip(left, right, strict=False)]
    if isinstance(node, exp.Select):
        return [(column.alias_or_name, family(column)) for column in node.selects]
    if isinstance(node, exp.Lateral | exp.Subquery):
        inner = node.this.unnest()
        return known.get(id(inner)) or _outputs(inner, known)
    rows = [row.expressions for row in node.expressions] if isinstance(node, exp.Values) else [node.expressions]
    return [(str(place), widest(map(family, cells))) for place, cells in enumerate(zip(*rows, strict=True))]


def _family(node: exp.Expr) -> str:
    match node:
        case exp.Literal() if node.is_string:
            return "text"
        case exp.Literal() if node.name.isdigit():
            return "integer"
        case exp.Literal():
            return "double" if re.search("[eE]", node.name) else "decimal"
        case exp.Null():
            return "null"
        case exp.Case():
            return widest(map(family, [*node.args["ifs"], node.args.get("default")]))
        case exp.If():
            return widest(["", *(family(node.args.get(branch)) for branch in ("true", "false"))])
        case exp.Cast():
            return _of_type(node.to)
        case exp.Anonymous() if ours := definitions().get(name_of(node)):
            return family_of_type(ours.returns)
        case exp.Add() | exp.Sub():
            return _of_sum(family(node.left), family(node.right))
    rule = _OF_FUNCTION.get(name_of(node))
    operands = [family(operand) for operand in (node.this, *node.expressions) if isinstance(operand, exp.Expr)]
    if rule == "first":
        first = operands[0] if operands else ""
        if first == "null" and not isinstance(node, exp.Alias | exp.Paren):
            return ""
        return "double" if first == "integer" and isinstance(node, exp.Floor | exp.Ceil) else first
    if rule == "widest":
        operands += [family(node.args.get(key)) for key in ("expression", "default")]
        return "interval" if "interval" in operands else widest([*operands, ""])
    if rule is None and isinstance(node, exp.Func | exp.Pivot | exp.Bracket | exp.Lambda | exp.Glob | exp.SimilarTo):
        raise Untranslatable(node)
    return rule or ("boolean" if isinstance(node, exp.Predicate) else "")


def _of_type(declared: exp.DataType) -> str:
    if declared.this.name not in _OF_TYPE:
        raise Untranslatable(f"The type {declared.sql('duckdb')}")
    return _OF_TYPE[declared.this.name]


def _of_sum(*sides: str) -> str:
    if sides == ("date", "date"):
        return "integer"
    if sides == ("timestamp", "timestamp") or set(sides) == {"interval"}:
        return "interval"
    if "interval" in sides:
        return "time" if "time" in sides else "timestamp"
    if set(sides) == {"date", "time"}:
        return "timestamp"
    return "date" if "date" in sides else widest([*sides, ""])
