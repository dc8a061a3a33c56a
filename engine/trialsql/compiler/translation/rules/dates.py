"""Rules for dates, times and series."""

import re

from sqlglot import exp

from trialsql.compiler.translation.families import Untranslatable, family, widest
from trialsql.compiler.translation.forms import Target, build
from trialsql.compiler.translation.rules.base import cast, constant, joined, operands, rule, wrap

_READ_FROM_TEXT = {"date": "DATE", "timestamp": "TIMESTAMP", "integer": "BIGINT", "double": "DOUBLE"}


@rule("Add Sub")
def _date_arithmetic(node: exp.Expr, target: Target) -> exp.Expr | None:
    left, right = node.this, node.expression
    sides = family(left), family(right)
    if sides == ("date", "date"):
        return target.form("days_between", x=right, y=left)
    if sides == ("date", "integer"):
        return target.form("add_days", x=left, y=right if isinstance(node, exp.Add) else build("-$x", x=right))
    if sides == ("integer", "date"):
        return target.form("add_days", x=right, y=left)
    if sides == ("date", "interval"):
        wrap(left, lambda x: cast(x, "TIMESTAMP"), "timestamp")
    elif "time" in sides or family(node) == "interval":
        raise Untranslatable(node, "Use date_diff('second', ...) on timestamps.")
    if sides[1] == "interval" and "intervals" not in target.native:
        return _added_interval(node, target)
    return None


def _added_interval(node: exp.Expr, target: Target) -> exp.Expr:
    """A date plus a number of units, for a dialect that cannot multiply an interval."""
    interval, times = node.expression.unnest(), exp.Literal.number(1)
    if isinstance(interval, exp.Mul):
        interval, times = interval.expression, interval.this
    if not (isinstance(interval, exp.Interval) and interval.name.isdigit() and family(times) in ("integer", "")):
        raise Untranslatable(node, "Write the interval as n * INTERVAL '1' DAY.")
    step = exp.Literal.number(int(interval.name) * (1 if isinstance(node, exp.Add) else -1))
    unit = exp.Var(this=interval.text("unit").upper().removesuffix("S"))
    return target.form("add_interval", x=node.this, y=build("$x * $y", x=times, y=step), unit=unit)


@rule("EQ NEQ NullSafeEQ NullSafeNEQ LT LTE GT GTE Between In Coalesce Nullif Greatest Least", first=True)
def _text_as_date(node: exp.Expr, target: Target) -> None:
    """Cast a quoted constant to the type of what it meets.

    DuckDB reads a quoted constant as a date, a time or a number where it meets one.
    """
    given = operands(node, "this expression expressions low high")
    kind = widest(map(family, given))
    for text in [operand for operand in given if family(operand) == "text"]:
        if kind == "time":
            wrap(text, lambda x: target.form("time", x=x), kind)
        elif kind in _READ_FROM_TEXT:
            wrap(text, lambda x: cast(x, _READ_FROM_TEXT[kind]), kind)


@rule("DateFromParts")
def _make_date(node: exp.Expr, target: Target) -> exp.Expr:
    return target.form("make_date", **dict(zip("xyz", operands(node, "year month day"), strict=True)))


@rule("Mul Interval")
def _computed_interval(node: exp.Expr, target: Target) -> None:
    computed = isinstance(node, exp.Mul) or not isinstance(node.this, exp.Literal)
    is_added = isinstance(node.parent, exp.Add | exp.Sub) and node.arg_key == "expression"
    if family(node) == "interval" and computed and not is_added and "intervals" not in target.native:
        raise Untranslatable(node, "Add whole days to a date instead.")


@rule("TimestampFromParts")
def _make_timestamp(node: exp.Expr, target: Target) -> exp.Expr | None:
    if "make_timestamp" in target.native:
        return None
    year, month, day, hour, minute, second = operands(node, "year month day hour min sec")
    return build(
        "CAST(CAST($day AS TEXT) || ' ' || CAST($hour AS TEXT) || ':' || CAST($minute AS TEXT) || ':' "
        "|| CAST($second AS TEXT) AS TIMESTAMP)",
        day=target.form("make_date", x=year, y=month, z=day),
        hour=hour,
        minute=minute,
        second=second,
    )


@rule("Interval")
def _interval(node: exp.Expr, target: Target) -> exp.Expr | None:
    if isinstance(node.this, exp.Literal):
        return None
    return build("$x * $y", x=node.this, y=exp.Interval(this=exp.Literal.string("1"), unit=node.args["unit"]))


@rule("DateDiff")
def _date_difference(node: exp.Expr, target: Target) -> exp.Expr:
    unit, start, end = node.text("unit").lower().removesuffix("s"), node.expression, node.this
    if unit == "day":
        return target.form("days_between", x=cast(start, "DATE"), y=cast(end, "DATE"))
    if unit == "second":
        start, end = (build("date_trunc('second', CAST($x AS TIMESTAMP))", x=side) for side in (start, end))
        return target.form("seconds_between", x=start, y=end)
    raise Untranslatable(node, "Count days or seconds.")


@rule("TimeToStr")
def _formatted_time(node: exp.Expr, target: Target) -> exp.Expr:
    """Translate strftime. Engines disagree on the letters in a format, so only the fields go through one."""
    pieces = re.findall("%.|[^%]+", constant(node.args["format"], node))
    if not pieces or any(piece[0] == "%" and piece[1] not in "YmdHMS" for piece in pieces):
        raise Untranslatable(node)
    runs = re.findall("(?:%.|[-: ])+|[^%]+", "".join(pieces))
    parts = [
        exp.TimeToStr(this=node.this.copy(), format=exp.Literal.string(run)) if "%" in run else exp.Literal.string(run)
        for run in runs
    ]
    return joined(parts)


@rule("GenerateSeries")
def _series(node: exp.Expr, target: Target) -> exp.Expr:
    return target.form("series_list", **series_bounds(node))


def series_bounds(series: exp.Expr) -> dict[str, exp.Expr]:
    if series.args.get("step"):
        raise Untranslatable(series, "Count in steps of 1.")
    start, end = series.args.get("start") or exp.Literal.number(0), series.args["end"]
    return {"x": start, "y": build("$x - 1", x=end) if series.args.get("is_end_exclusive") else end}
