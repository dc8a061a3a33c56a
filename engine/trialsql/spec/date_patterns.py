"""Patterns for dates, as a shell of a listing writes them: DDMONYYYY, DD Mon YYYY, YYYY-MM-DD."""

import re
from datetime import date
from functools import cache
from typing import Annotated

from pydantic import AfterValidator

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_FIELD = re.compile("YYYY|MON|MMM|MM|DD", re.IGNORECASE)
_SAS_FORMATS = {
    "DATE9": "DDMONYYYY",
    "DATE11": "DD-MON-YYYY",
    "DDMMYY10": "DD/MM/YYYY",
    "MMDDYY10": "MM/DD/YYYY",
    "YYMMDD10": "YYYY-MM-DD",
    "E8601DA": "YYYY-MM-DD",
    "E8601DA10": "YYYY-MM-DD",
    "IS8601DA": "YYYY-MM-DD",
    "ISO": "YYYY-MM-DD",
}


def date_pattern(text: str) -> str:
    """The pattern that a spec gives, or that a SAS format stands for."""
    pattern = _SAS_FORMATS.get(text.strip().upper().removesuffix("."), text)
    parts = sorted(field[0].upper() for field in _FIELD.findall(pattern))
    if parts != ["D", "M", "Y"] or not re.fullmatch(r"[-/., ]*", _FIELD.sub("", pattern)):
        raise ValueError("a date's pattern has YYYY, DD and one of MM, MON and Mon, as in DDMONYYYY")
    return pattern


DatePattern = Annotated[str, AfterValidator(date_pattern)]


def date_text(day: date, pattern: str) -> str:
    """Months are named in English, whatever the machine's language."""
    month = _MONTHS[day.month - 1]
    return _template(pattern).format(day=day, name=month, capitals=month.upper())


@cache
def _template(pattern: str) -> str:
    fields = {"YYYY": "{day.year:04}", "MM": "{day.month:02}", "DD": "{day.day:02}"}

    def field(found: re.Match[str]) -> str:
        return fields.get(found[0].upper(), "{capitals}" if found[0].isupper() else "{name}")

    return _FIELD.sub(field, pattern)
