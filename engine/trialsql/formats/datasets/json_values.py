"""Reads single values of Dataset-JSON. Each function raises ValueError or TypeError for a value of another type."""

import math
import re
from datetime import UTC, date, datetime, time

from trialsql.data.variable import Kind
from trialsql.formats.datasets.values import SECONDS_PER_DAY

# The standard lets a decimal have commas between its thousands.
_GROUPED = re.compile(r"\s*[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*")
_SPAN = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def number(cell: object) -> float:
    """A JSON value as a number, or NaN if it is missing. A decimal comes as text."""
    if type(cell) is float:
        return cell
    if type(cell) is int:
        return float(cell)
    if cell is None:
        return math.nan
    if not isinstance(cell, str) or "_" in cell:
        raise TypeError
    return float(cell.replace(",", "") if "," in cell and _GROUPED.fullmatch(cell) else cell)


def seconds(cell: object) -> float:
    """A time as a number. It may be a span such as 25:00:00."""
    if not isinstance(cell, str):
        return number(cell)
    if span := _SPAN.fullmatch(cell):
        sign, hour, minute, second = span.groups("0")
        total = 3600 * int(hour) + 60 * int(minute) + float(second)
        return -total if sign else total
    clock = time.fromisoformat(cell)
    offset = zone.total_seconds() if (zone := clock.utcoffset()) else 0
    return (3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6 - offset) % SECONDS_PER_DAY


def moment(text: str, kind: Kind) -> date | datetime:
    """A date, or a datetime. One with a zone is given in UTC."""
    if kind == "date":
        return date.fromisoformat(text)
    found = datetime.fromisoformat(text)
    return found.astimezone(UTC).replace(tzinfo=None) if found.tzinfo else found


def text(cell: object) -> str:
    """A text variable's value. Some programs write one that looks like a number without its quotes."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell != cell:
        return ""
    if type(cell) not in (int, float):
        raise TypeError
    return str(cell).removesuffix(".0")
