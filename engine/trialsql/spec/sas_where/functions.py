"""The SAS functions that a WHERE expression may call."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import reduce

import sqlglot.expressions as exp

from trialsql.errors import SpecError
from trialsql.spec.sas_where import searching
from trialsql.spec.sas_where.conversions import CONVERSIONS, mdy, put, rounded
from trialsql.spec.sas_where.operators import arithmetic, is_missing, position
from trialsql.spec.sas_where.values import Value, constant, number, sql, text, time_of_day, truth

_MANY = 20
# Of a date, these give a date.
_KEEP_MEANING = ("coalesce", "min", "max", "sum", "int", "floor", "ceil", "round", "abs", "ifn")

# SAS moves a number that is within 1e-12 of a whole number onto it.
_NUMERIC = {
    "abs": "abs($x)",
    "floor": "floor($x + 1e-12)",
    "ceil": "ceil($x - 1e-12)",
    "int": "sign($x) * floor(abs($x) + 1e-12)",
    "sqrt": "CASE WHEN $x >= 0 THEN sqrt($x) END",
    "log": "CASE WHEN $x > 0 THEN ln($x) END",
}


def function(name: str) -> Callable[[list[Value]], Value]:
    if name not in FUNCTIONS:
        remedy = f"Use where_sql, or one of {', '.join(sorted([*FUNCTIONS, *CONVERSIONS]))}."
        raise SpecError(f"The SAS function {name.upper()} cannot be translated", remedy)
    fewest, most, build = FUNCTIONS[name]

    def call(arguments: list[Value]) -> Value:
        if not fewest <= len(arguments) <= most:
            cause = f"The SAS function {name.upper()} cannot be translated with {len(arguments)} arguments"
            raise SpecError(cause, f"Give it {fewest if fewest == most else f'{fewest} to {most}'}, or use where_sql.")
        result = build(name, *arguments)
        if name not in _KEEP_MEANING:
            return result
        given = arguments[1:] if name == "ifn" else arguments
        unknown = next((value.epoch_unknown for value in given if value.epoch_unknown), "")
        return replace(result, is_moment=any(number(value).is_moment for value in given), epoch_unknown=unknown)

    return call


def _numeric(name: str, value: Value) -> Value:
    return Value(sql(_NUMERIC[name], x=number(value, name.upper())), "number")


def _round(name: str, value: Value, unit: Value | None = None) -> Value:
    size = unit.constant if unit else 1.0
    if not isinstance(size, float) or not 1e-9 <= size <= 1e9:
        raise SpecError("ROUND needs a positive constant as its unit", "Write it as in round(AVAL, 0.1).")
    # Three tenths as 3 / 10 equals the constant 0.3, where 3 * 0.1 does not.
    top, bottom = (constant(float(part)) for part in Fraction(repr(size)).as_integer_ratio())
    value = number(value, "ROUND")
    if size == 1:
        return Value(sql("sign($x) * $n", x=value, n=rounded(value)), "number")
    units = rounded(Value(sql("CAST($x AS DOUBLE) * $b / $t", x=value, b=bottom, t=top), "number"))
    return Value(sql("sign($x) * $n * $t / $b", x=value, n=units, t=top, b=bottom), "number")


def _choose(name: str, test: Value, if_true: Value, if_false: Value, if_missing: Value | None = None) -> Value:
    read = number if name == "ifn" else text
    first, second = read(if_true, name.upper()), read(if_false, name.upper())
    node = sql("CASE WHEN $c THEN $a ELSE $b END", c=truth(test), a=first, b=second)
    if if_missing and test.kind != "boolean":
        third = read(if_missing, name.upper())
        node = sql("CASE WHEN $c THEN $a ELSE $b END", c=is_missing(test), a=third, b=node)
    return Value(node, first.kind)


def _mod(name: str, value: Value, divisor: Value) -> Value:
    quotient = _numeric("int", arithmetic("/", value, divisor))
    remainder = arithmetic("-", value, arithmetic("*", quotient, divisor))
    return Value(sql("CASE WHEN abs($x) < 1e-12 THEN 0 ELSE $x END", x=remainder), "number")


def _case(name: str, value: Value) -> Value:
    pattern = "upper($x)" if name == "upcase" else "lower($x)"
    value = text(value, name.upper())
    padded = value.padded
    return Value(sql(pattern, x=value), "text", padded=sql(pattern, x=padded) if padded else None)


def _propcase(name: str, value: Value) -> Value:
    return Value(sql("lower($x)", x=text(value, "PROPCASE")), "text", is_proper_case=True)


def _trim(name: str, value: Value) -> Value:
    if value.is_proper_case:
        return replace(_trim(name, replace(value, is_proper_case=False)), padded=None, is_proper_case=True)
    node = sql("ltrim($x)", x=text(value, name.upper())) if name in ("strip", "left") else text(value, name).node
    if name == "left":
        padded = sql("rpad($x, length($y), ' ')", x=node, y=value.padded) if value.padded else None
        return Value(node, "text", padded=padded)
    # TRIM leaves one blank of a blank value.
    return Value(node, "text", padded=sql("CASE WHEN $x = '' THEN ' ' ELSE $x END", x=node) if name == "trim" else node)


def _compress(name: str, value: Value, characters: Value | None = None) -> Value:
    unwanted = characters or constant(" ")
    if not isinstance(unwanted.constant, str) or not unwanted.padded:
        raise SpecError("COMPRESS needs its characters in quotes", "Write it as in compress(AETERM, '-').")
    node = sql("rtrim(translate($x, $c, ''))", x=text(value, "COMPRESS"), c=unwanted.padded)
    return Value(node, "text", padded=node if " " in unwanted.constant else None)


def _substr(name: str, value: Value, start: Value, length: Value | None = None) -> Value:
    def whole(argument: Value) -> exp.Expression:
        return sql("CAST(floor($x) AS INT)", x=number(argument, "SUBSTR"))

    # With a start below 1 SAS gives a blank, and with a length below 1 the rest of the text.
    rest = "substring($x, $i)"
    part = rest if length is None else f"CASE WHEN $n >= 1 THEN substring($x, $i, $n) ELSE {rest} END"
    pattern = f"CASE WHEN $i >= 1 THEN {part} ELSE '' END"
    bounds = {"i": whole(start), "n": whole(length or start)}
    if all(isinstance(given.constant, float) and given.constant >= 1 for given in (start, length or start)):
        pattern = rest if length is None else "substring($x, $i, $n)"
    node = sql(f"rtrim({pattern})", x=text(value, "SUBSTR"), **bounds)
    padded = sql(pattern, x=value.padded, **bounds) if value.padded else None
    if padded is None and length and isinstance(length.constant, float) and 1 <= length.constant < 2**15:
        padded = sql("rpad($x, $n, ' ')", x=node, n=bounds["n"])
    return Value(node, "text", padded=padded)


def _find(name: str, within: Value, sought: Value, modifiers: Value | None = None) -> Value:
    letters = modifiers.constant if modifiers else ""
    if not isinstance(letters, str) or set(letters.lower()) - set("it "):
        raise SpecError("FIND can be translated only with the modifiers 'i' and 't'", "Use where_sql.")
    if "t" in letters.lower():
        within, sought = _trim("trimn", within), _trim("trimn", sought)
    if "i" in letters.lower():
        within, sought = _case("upcase", within), _case("upcase", sought)
    return position(within, sought, name.upper())


def _length(name: str, value: Value) -> Value:
    pattern = "length($x)" if name == "lengthn" else "greatest(length($x), 1)"
    return Value(sql(pattern, x=text(value, name.upper())), "number")


def _cats(name: str, *values: Value) -> Value:
    node = reduce(lambda a, b: sql("$a || $b", a=a, b=b), [_stripped(value, "CATS") for value in values])
    return Value(node, "text", padded=node)


def _catx(name: str, separator: Value, *values: Value) -> Value:
    if not isinstance(separator.constant, str) or not separator.padded:
        raise SpecError("CATX needs its separator in quotes", "Write it as in catx('-', SITEID, SUBJID).")
    parts = [sql("coalesce($s || nullif($x, ''), '')", s=separator.padded, x=_stripped(v, "CATX")) for v in values]
    joined = reduce(lambda a, b: sql("$a || $b", a=a, b=b), parts)
    node = sql("substring($x, $n)", x=joined, n=len(separator.constant) + 1)
    return Value(node, "text", padded=node)


def _stripped(value: Value, use: str) -> exp.Expression:
    """A number is joined as BEST12. writes it."""
    is_text = value.kind == "text" or value.empty_column
    return sql("ltrim($x)", x=text(value, use) if is_text else put(value, "best12."))


def _tranwrd(name: str, value: Value, old: Value, new: Value) -> Value:
    value = text(value, "TRANWRD")
    if not (isinstance(old.constant, str) and isinstance(new.constant, str) and old.padded and new.padded):
        raise SpecError("TRANWRD needs both its words in quotes", "Write it as in tranwrd(AETERM, 'A', 'B').")
    within = value.padded if old.constant.endswith(" ") else value.node
    if within is None:
        raise searching.unknown_blanks("TRANWRD", value)
    return Value(sql("rtrim(replace($x, $a, $b))", x=within, a=old.padded, b=new.padded), "text")


def _time_part(name: str, value: Value) -> Value:
    if value.kind != "datetime" and (value.kind != "time" or name == "timepart"):
        raise SpecError(f"{name.upper()} needs a datetime variable, not a {value.kind}", "Use where_sql.")
    if name == "timepart":
        return time_of_day(value)
    return Value(sql(f"CAST(EXTRACT({name} FROM $x) AS DOUBLE)", x=value), "number")


def _coalescec(name: str, *values: Value) -> Value:
    given = [sql("nullif($x, '')", x=text(value, "COALESCEC")) for value in values]
    return Value(exp.Coalesce(this=given[0], expressions=[*given[1:], exp.Literal.string("")]), "text")


def _of_those_present(name: str, *values: Value) -> Value:
    """One of the functions that skip missing arguments."""
    patterns = {
        "coalesce": "coalesce($a, $b)",
        "sum": "coalesce(CAST($a AS DOUBLE) + $b, $a, $b)",
        "min": "least($a, $b)",
        "max": "greatest($a, $b)",
    }
    nodes = [number(value, name.upper()).node for value in values]
    return Value(reduce(lambda a, b: sql(patterns[name], a=a, b=b), nodes), "number")


def _count(name: str, *values: Value) -> Value:
    missing = reduce(lambda a, b: arithmetic("+", a, b), [number(is_missing(value)) for value in values])
    return arithmetic("-", constant(float(len(values))), missing) if name == "n" else missing


def _date_part(name: str, value: Value) -> Value:
    wanted = "datetime" if name == "datepart" else "date"
    if value.kind != wanted:
        raise SpecError(f"{name.upper()} needs a {wanted} variable, not a {value.kind}", "Use where_sql.")
    if name == "datepart":
        return Value(sql("CAST($x AS DATE)", x=value), "date")
    return Value(sql(f"CAST(EXTRACT({name} FROM $x) AS DOUBLE)", x=value), "number")


# Each with its fewest and most arguments.
FUNCTIONS: dict[str, tuple[int, int, Callable[..., Value]]] = {
    **dict.fromkeys(_NUMERIC, (1, 1, _numeric)),
    **dict.fromkeys(("upcase", "lowcase"), (1, 1, _case)),
    **dict.fromkeys(("strip", "trim", "trimn", "left"), (1, 1, _trim)),
    **dict.fromkeys(("length", "lengthn"), (1, 1, _length)),
    **dict.fromkeys(("coalesce", "sum", "min", "max"), (1, _MANY, _of_those_present)),
    **dict.fromkeys(("n", "nmiss", "cmiss"), (1, _MANY, _count)),
    **dict.fromkeys(("year", "month", "day", "datepart"), (1, 1, _date_part)),
    "missing": (1, 1, lambda name, value: is_missing(value)),
    **dict.fromkeys(("hour", "minute", "timepart"), (1, 1, _time_part)),
    **dict.fromkeys(("ifn", "ifc"), (3, 4, _choose)),
    "mdy": (3, 3, lambda name, *parts: mdy(*parts)),
    "round": (1, 2, _round),
    "propcase": (1, 1, _propcase),
    "catx": (2, _MANY, _catx),
    "tranwrd": (3, 3, _tranwrd),
    "scan": (2, 3, searching.scan),
    "findw": (2, 4, searching.findw),
    "indexw": (2, 2, lambda name, within, word: searching.findw(name, within, word, constant(" "))),
    "prxmatch": (2, 2, searching.prxmatch),
    "mod": (2, 2, _mod),
    "compress": (1, 2, _compress),
    "substr": (2, 3, _substr),
    "index": (2, 2, _find),
    "find": (2, 3, _find),
    "cats": (1, _MANY, _cats),
    "coalescec": (1, _MANY, _coalescec),
}
