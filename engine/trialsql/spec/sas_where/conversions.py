"""PUT, INPUT and MDY: numbers and dates as text, and back. What cannot be read gives a missing value, as in SAS."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date

import sqlglot.expressions as exp

from trialsql.errors import SpecError
from trialsql.formats.dates import SAS_MONTHS
from trialsql.spec.sas_where.values import Value, constant, number, sql, text

_FORMAT = re.compile(r"(\$?(?:[a-z][a-z0-9]*?[a-z]|[a-z])?)([1-9][0-9]{0,2})?\.([0-9]?)")
_NUMBER = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?$"
_ISO = ("e8601da", "is8601da")
_MONTHS = exp.Literal.string(" ".join(SAS_MONTHS))
_MAX_DIGITS = 15
_ISO_TEXT = "substring(CAST($x AS TEXT), 1, 10)"
_DATE_TEXTS = {
    ("yymmdd", 10): _ISO_TEXT,
    ("yymmddd", 10): _ISO_TEXT,
    ("yymmddn", 8): f"replace({_ISO_TEXT}, '-', '')",
    ("year", 4): "substring(CAST($x AS TEXT), 1, 4)",
    ("date", 9): "substring(CAST($x AS TEXT), 9, 2) || substring($months, EXTRACT(month FROM $x) * 4 - 3, 3)"
    " || substring(CAST($x AS TEXT), 1, 4)",
}


def put(value: Value, format: str) -> Value:
    """SAS's PUT. Numbers are written to the right of the width, so the text may start with blanks."""
    name, width, decimals = _read_format(format, "PUT")
    if name in ("$", "$char") and width and not decimals:
        padded = sql("rpad($x, $n, ' ')", x=text(value, "PUT"), n=width)
        return Value(sql("rtrim($x)", x=padded), "text", padded=padded)
    if name in _ISO and width in (0, 10):
        name, width = "yymmdd", 10
    if value.kind == "date" and (name, width) in _DATE_TEXTS:
        written = sql(_DATE_TEXTS[name, width], x=value, months=_MONTHS)
    elif name == "best" and not decimals:
        width = width or 12
        written = _best(number(value, "PUT"), width)
    elif name in ("", "f", "z") and width > decimals:
        written = _fixed(number(value, "PUT"), width, decimals, zeros=name == "z")
    else:
        raise _refused("PUT", format)
    node = sql("lpad(coalesce($x, '.'), $n, ' ')", x=written, n=width)
    return Value(node, "text", padded=node)


def read(value: Value, informat: str) -> Value:
    name, width, decimals = _read_format(informat, "INPUT")
    width = width or {"best": 12, **dict.fromkeys(_ISO, 10)}.get(name, 0)
    field = sql("trim(substring($x, 1, $n))", x=text(value, "INPUT"), n=width)
    if name in ("", "f", "best") and width and not decimals:
        return Value(_if_matches(field, _NUMBER, sql("CAST($x AS DOUBLE)", x=field)), "number")
    if name in _ISO or (name, width) == ("yymmdd", 10) or (name == "yymmdd" and width > 10):
        pattern = "^([0-9]{4})-([0-9]{2})-([0-9]{2})$"
        if name == "yymmdd":
            field = sql(r"regexp_replace($x, '^([0-9]{4})([0-9]{2})([0-9]{2})$', '\1-\2-\3')", x=field)
            pattern = "^([0-9]{4})[-/. ]([0-9]{1,2})[-/. ]([0-9]{1,2})$"
        year, month, day = (_digits(field, pattern, group) for group in (1, 2, 3))
    elif name == "date" and width >= 9:
        field = sql("upper($x)", x=field)
        pattern = f"^([0-9]{{1,2}})[-/ ]?({'|'.join(SAS_MONTHS)})[-/ ]?([0-9]{{4}})$"
        day, year = _digits(field, pattern, 1), _digits(field, pattern, 3)
        month_name = sql("nullif(regexp_extract($x, $p, 2), '')", x=field, p=exp.Literal.string(pattern))
        month = sql("(strpos($months, $x) + 3) // 4", months=_MONTHS, x=month_name)
    else:
        raise _refused("INPUT", informat)
    return _date(year, month, day)


def mdy(month: Value, day: Value, year: Value) -> Value:
    parts = [number(part, "MDY") for part in (year, month, day)]
    given = [int(part.constant) for part in parts if isinstance(part.constant, float)]
    if len(given) == 3 and given[0] >= 1582:
        with suppress(ValueError, OverflowError):
            return constant(date(*given))
    y, m, d = (sql("CASE WHEN $x >= 0 AND $x < 10000 THEN CAST(floor($x) AS INT) END", x=part) for part in parts)
    return _date(sql("$y + CASE WHEN $y < 26 THEN 2000 WHEN $y < 100 THEN 1900 ELSE 0 END", y=y), m, d)


def rounded(value: Value) -> exp.Expression:
    """The size of a number as a whole number. Like SAS, it takes what is all but a half for one, and rounds it up."""
    return sql("floor(abs($x) * (1 + 1e-15) + 0.5 + 1e-12)", x=value)


def _date(year: exp.Expression, month: exp.Expression, day: exp.Expression) -> Value:
    pattern = (
        "CASE WHEN $y >= 1582 AND $m BETWEEN 1 AND 12 THEN CASE WHEN $d BETWEEN 1 AND "
        "EXTRACT(day FROM last_day(make_date($y, $m, 1))) THEN make_date($y, $m, $d) END END"
    )
    return Value(sql(pattern, y=year, m=month, d=day), "date")


def _digits(field: exp.Expression, pattern: str, group: int) -> exp.Expression:
    return sql("CAST(nullif(regexp_extract($x, $p, $n), '') AS INT)", x=field, p=exp.Literal.string(pattern), n=group)


def _if_matches(field: exp.Expression, pattern: str, result: exp.Expression) -> exp.Expression:
    return sql("CASE WHEN regexp_matches($x, $p) THEN $r END", x=field, p=exp.Literal.string(pattern), r=result)


def _fixed(value: Value, width: int, decimals: int, *, zeros: bool) -> exp.Expression:
    scaled = Value(sql("CAST($x AS DOUBLE) * $n", x=value, n=10**decimals), "number")
    digits = sql("CAST(CAST($x AS BIGINT) AS TEXT)", x=rounded(scaled))
    least = sql("$n - CASE WHEN $x < 0 THEN 1 ELSE 0 END", n=width - bool(decimals), x=value) if zeros else decimals + 1
    written = _with_point(value, digits, least, decimals) if decimals else _signed(value, _padded(digits, least))
    return _if_fits(scaled, written, width)


def _best(value: Value, width: int) -> exp.Expression:
    """A number in the format BEST: as many decimals as there is room for, less the zeros at their end."""
    whole = "length(CAST(CAST(floor(abs($x)) AS BIGINT) AS TEXT))"
    room = f"greatest({min(width, _MAX_DIGITS + 1) - 1} - {whole} - CASE WHEN $x < 0 THEN 1 ELSE 0 END, 0)"
    decimals = sql(room, x=value)
    digits = sql("CAST(CAST(floor(abs($x) * power(10, $d) + 0.5) AS BIGINT) AS TEXT)", x=value, d=decimals)
    written = _with_point(value, digits, sql("$d + 1", d=decimals), decimals)
    return _if_fits(value, sql("rtrim(rtrim($x, '0'), '.')", x=written), width)


def _padded(digits: exp.Expression, least: exp.Expression | int) -> exp.Expression:
    return sql("lpad($x, CAST(greatest(length($x), $n) AS INT), '0')", x=digits, n=least)


def _signed(value: Value, digits: exp.Expression) -> exp.Expression:
    return sql("CASE WHEN $v < 0 THEN '-' ELSE '' END || $x", v=value, x=digits)


def _with_point(
    value: Value, digits: exp.Expression, least: exp.Expression | int, decimals: exp.Expression | int
) -> exp.Expression:
    pattern = "substring($x, 1, length($x) - $d) || '.' || substring($x, length($x) - $d + 1)"
    return _signed(value, sql(pattern, x=_padded(digits, least), d=decimals))


def _if_fits(size: Value, written: exp.Expression, width: int) -> exp.Expression:
    """What is too long for the width is written as stars."""
    pattern = "CASE WHEN abs($v) >= 1e15 THEN $stars WHEN length($x) > $n THEN $stars ELSE $x END"
    return sql(pattern, v=size, x=written, n=width, stars=exp.Literal.string("*" * width))


def _read_format(format: str, function: str) -> tuple[str, int, int]:
    """A format's name, and its width and decimals or 0."""
    if not (found := _FORMAT.fullmatch(format)):
        raise _refused(function, format)
    return found[1], int(found[2] or 0), int(found[3] or 0)


def _refused(function: str, format: str) -> SpecError:
    noun = "format" if function == "PUT" else "informat"
    cause = f"{function} cannot be translated with the {noun} {format[:40].upper()}"
    return SpecError(cause, "Use best., 8., yymmdd10. or date9. on a variable of that kind, or test the value itself.")


# The functions whose second argument is the name of a format.
CONVERSIONS: dict[str, Callable[[Value, str], Value]] = {"put": put, "input": read}
