"""Rules for arithmetic, rounding and casts."""

import re

from sqlglot import exp

from trialsql.compiler.translation.families import Untranslatable, family
from trialsql.compiler.translation.forms import Target, build
from trialsql.compiler.translation.rules.base import as_text, cast, collate, operands, rule, wrap


@rule("Literal")
def _literal(node: exp.Expr, target: Target) -> exp.Expr | None:
    if family(node) == "double":
        return target.form("double", x=node.copy())
    if family(node) == "decimal" and target.name == "bigquery" and family(node.parent) != "double":
        # It reads 0.07 as a double, so that 0.07 * 100 would be above 7.
        return _exact_on_bigquery(exp.Literal.string(node.name))
    if node.is_string and "${" in node.name and target.name in ("spark", "databricks"):
        # Spark fills in ${...} from its settings, even inside quotes.
        parts = re.split(r"(?<=\$)(?=\{)", node.name)
        return exp.Anonymous(this="concat", expressions=[exp.Literal.string(part) for part in parts])
    return None


@rule("Div Avg Ln Log Exp Sqrt Pow Stddev StddevSamp StddevPop Variance VariancePop")
def _in_doubles(node: exp.Expr, target: Target) -> None:
    given = operands(node.this, "expressions") if isinstance(node.this, exp.Distinct) else operands(node, "this")
    given += operands(node, "expression")
    if all(family(operand) != "double" for operand in given):
        wrap(given[0], lambda x: target.form("double", x=x), "double")


@rule("Log")
def _logarithm(node: exp.Expr, target: Target) -> exp.Expr:
    base, value = (node.this, node.expression) if node.expression else (exp.Literal.number(10), node.this)
    return build("ln(CAST($x AS DOUBLE)) / ln(CAST($y AS DOUBLE))", x=value, y=base)


@rule("IntDiv")
def _quotient(node: exp.Expr, target: Target) -> exp.Expr:
    if family(node) != "integer":
        return build("CAST($x AS DOUBLE) / $y", x=node.this, y=node.expression)
    return target.form("quotient", x=node.this, y=node.expression)


@rule("Mod")
def _remainder(node: exp.Expr, target: Target) -> exp.Expr | None:
    return target.form("remainder", x=node.this, y=node.expression) if family(node) == "double" else None


@rule("Floor Ceil Trunc Round")
def _rounding(node: exp.Expr, target: Target) -> exp.Expr | None:
    construct, places = node.key, node.args.get("decimals")
    if family(node) != "double":
        return target.form("trunc", x=node.this) if construct == "trunc" and not places else None
    value = node.this if family(node.this) == "double" else target.form("double", x=node.this)
    if not places:
        return target.form(construct, x=value)
    scale = build("power(CAST(10 AS DOUBLE), $x)", x=places)
    whole = target.form(construct, x=build("$x * $y", x=value, y=scale.copy()))
    return build("$x / $y", x=whole, y=scale)


@rule("Sign Extract Year Month Day Hour Minute Second")
def _whole_number(node: exp.Expr, target: Target) -> exp.Expr:
    if isinstance(node, exp.Sign):
        return cast(node.copy(), "INT")
    part, value = (node.name, node.expression) if isinstance(node, exp.Extract) else (node.key, node.this)
    if part.lower() not in ("year", "month", "day", "hour", "minute", "second"):
        raise Untranslatable(node)
    return build(f"CAST(floor(extract({part} FROM $x)) AS BIGINT)", x=value)


@rule("Greatest Least")
def _extreme(node: exp.Expr, target: Target) -> exp.Expr | None:
    first, *others = operands(node, "this expressions")
    if "greatest" in target.native:
        collate(first, target)
        return None
    for other in others:
        first = target.form(node.key, x=first, y=other)
    return first


@rule("Cast TryCast")
def _conversion(node: exp.Expr, target: Target) -> exp.Expr | None:
    value, was, becomes = node.this, family(node.this), family(node)
    if node.args["to"].is_type("int128"):
        node.set("to", exp.DataType.build("DECIMAL(38, 0)"))
    if becomes == "text":
        return as_text(value, target)
    if isinstance(node, exp.TryCast) and was == "text":
        if becomes != "double":
            raise Untranslatable(node, "Guard a CAST with CASE and a regular expression.")
        return target.form("try_double", x=value)
    if becomes == "time" and was != "time":
        return target.form("time", x=value)
    if becomes == "time":
        return build("$x", x=value)
    if (was, becomes) == ("double", "integer") and not isinstance(value, exp.Floor | exp.Ceil):
        value = target.form("half_to_even", x=value)
    elif (was, becomes) == ("decimal", "integer"):
        value = build("round($x)", x=value)
    elif (was, becomes) == ("double", "decimal"):
        value = target.form("double_for_decimal", x=value)
    elif was == "boolean" and becomes != "boolean":
        value = build("CASE $x WHEN TRUE THEN 1 WHEN FALSE THEN 0 END", x=value)
    if becomes == "decimal":
        return _decimal(value, node.args["to"], target)
    return exp.Cast(this=value, to=node.args["to"])


def _decimal(value: exp.Expr, declared: exp.DataType, target: Target) -> exp.Expr:
    # A bare DECIMAL has three places in DuckDB, and none or any number elsewhere.
    digits, scale, *_ = [*(int(size.name) for size in declared.expressions), 0] if declared.expressions else (18, 3)
    converted = cast(value, f"DECIMAL({digits}, {scale})")
    if target.name == "bigquery":
        converted = exp.Round(this=_exact_on_bigquery(converted.this), decimals=exp.Literal.number(scale))
    converted.meta["scale"] = scale
    return converted


def _exact_on_bigquery(value: exp.Expr) -> exp.Expr:
    """A cast to DECIMAL, for BigQuery. Its casts take no precision, and NUMERIC keeps only nine places."""
    return exp.Cast(this=value, to=exp.DataType.build("BIGNUMERIC", dialect="bigquery"))


@rule("Grouping")
def _grouping(node: exp.Expr, target: Target) -> exp.Expr | None:
    """Split GROUPING of several keys. BigQuery and Spark take one key at a time."""
    if target.name not in ("bigquery", "spark", "databricks") or len(node.expressions) == 1:
        return None
    first, *others = (exp.Grouping(expressions=[key]) for key in node.expressions)
    bits: exp.Expr = first
    for other in others:
        bits = build("2 * $x + $y", x=bits, y=other)
    return bits
