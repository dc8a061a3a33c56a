"""Dates and times as spreadsheets, SAS and people write them."""

import re
from datetime import date, datetime, time, timedelta

from trialsql.data.variable import Kind

ISO_DATE = r"\d{4}-\d\d-\d\d"
ISO_TIME = r"([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?"
SAS_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:size]: n for n, name in enumerate(_MONTHS.split(), 1) for size in (3, 4, len(name))}
_NAME = "|".join(_MONTH_NUMBERS)
_CLOCK = r"(?P<hour>\d\d?):(?P<minute>\d\d)(:(?P<second>\d\d)([.,](?P<fraction>\d+))?)? ?(?P<half>[ap]m)?"
_ZONE = r"z|utc|(?P<sign>[-+])(?P<zone_hour>[01]\d)(:?(?P<zone_minute>[0-5]\d))?"
_TIME = re.compile(_CLOCK, re.IGNORECASE)
_DATES = [
    re.compile(rf"{day}((t|:|,? +){_CLOCK}( ?({_ZONE}))?)?", re.IGNORECASE)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<first>\d\d?)[-/.](?P<next>\d\d?)[-/.](?P<year>\d{4})",
        r"(?P<first>\d\d?)/(?P<next>\d\d?)/(?P<year>\d\d)",
        r"(?P<first>\d\d)[-.](?P<next>\d\d)[-.](?P<year>\d\d)",
        rf"(?P<day>\d\d?)(st|nd|rd|th|\.)?[-/ ]?(?P<month>{_NAME})\.?[-/ ]?(?P<year>\d{{4}}|\d\d)",
        rf"(?P<month>{_NAME})\.? (?P<day>\d\d?)(st|nd|rd|th)?,? (?P<year>\d{{4}})",
    )
]


def shapes(text: str) -> list[str]:
    """What the text shows about its column: that it holds dates or times, and in which order. Empty if neither."""
    if found := _TIME.fullmatch(text):
        return ["time"] if int(found["hour"]) < 24 else []
    if not (parts := _parts(text)):
        return []
    seen = ["datetime" if parts["hour"] else "date"]
    if len(parts["year"]) == 2:
        return [*seen, "short year"]
    if "first" in parts and int(parts["first"]) != int(parts["next"]):
        if int(parts["first"]) > 12:
            seen.append("dmy")
        elif int(parts["next"]) > 12:
            seen.append("mdy")
        else:
            seen.append("dmy or mdy")
    return seen


def parse(text: str, kind: Kind, order: str | None) -> date | datetime | time:
    """A datetime with a zone is given in UTC. Raises ValueError, with the reason, for what is no such date or time."""
    if kind == "time" and (found := _TIME.fullmatch(text)):
        return _clock(found.groupdict(""))
    if kind == "time" or not (parts := _parts(text)):
        raise ValueError("it is not written as one")
    if len(parts["year"]) == 2:
        raise ValueError("its year needs four digits")
    if "first" in parts:
        parts["month"], parts["day"] = (parts["first"], parts["next"])[:: 1 if order == "mdy" else -1]
    month = _MONTH_NUMBERS.get(parts["month"].lower()) or int(parts["month"])
    day = date(int(parts["year"]), month, int(parts["day"]))
    if kind == "date":
        return day
    ahead = timedelta(hours=int(parts["zone_hour"] or 0), minutes=int(parts["zone_minute"] or 0))
    try:
        return datetime.combine(day, _clock(parts)) + (ahead if parts["sign"] == "-" else -ahead)
    except OverflowError:
        raise ValueError("its year is out of range") from None


def _parts(text: str) -> dict[str, str]:
    return next((found.groupdict("") for pattern in _DATES if (found := pattern.fullmatch(text))), {})


def _clock(parts: dict[str, str]) -> time:
    hour = int(parts["hour"] or 0)
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    return time(hour, int(parts["minute"] or 0), int(parts["second"] or 0), int(parts["fraction"].ljust(6, "0")[:6]))
