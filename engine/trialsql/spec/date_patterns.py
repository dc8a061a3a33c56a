"""Patterns for dates, as a shell of a listing writes them: DDMONYYYY, DD Mon YYYY, YYYY-MM-DD."""

import re
from datetime import date
from typing import Annotated

from pydantic import AfterValidator

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_FIELD = re.compile("YYYY|MON|MMM|MM|DD", re.IGNORECASE)
_ISO_DATE = re.compile(r"([0-9]{4})(?:-(0[1-9]|1[0-2])(?:-([0-9]{2})(?:T([0-9:.]+))?)?)?")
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


def date_pattern(text: str) -> str | None:
    """The pattern that a text is, or that it stands for as a SAS format."""
    pattern = _SAS_FORMATS.get(text.strip().upper().removesuffix("."), text)
    parts = sorted(field[0].upper() for field in _FIELD.findall(pattern))
    return pattern if parts == ["D", "M", "Y"] and re.fullmatch(r"[-/., ]*", _FIELD.sub("", pattern)) else None


def _checked(text: str) -> str:
    if not (pattern := date_pattern(text)):
        raise ValueError(f"{text} is not a date's pattern. Use YYYY, DD and one of MM, MON and Mon, as in DDMONYYYY")
    return pattern


DatePattern = Annotated[str, AfterValidator(_checked)]


def date_text(day: date, pattern: str) -> str:
    """A date written by a pattern. Months are named in English, whatever the machine's language."""
    return _filled(pattern, f"{day.year:04}", f"{day.month:02}", f"{day.day:02}")


def iso_date_text(text: str, pattern: str) -> str:
    """An ISO 8601 date in text, with UN or UNK for each part that it leaves off. Any other text stays as it is."""
    found = _ISO_DATE.fullmatch(text)
    if not found or pattern == _SAS_FORMATS["ISO"]:
        return text
    year, month, day, clock = found.groups()
    return " ".join(filter(None, [_filled(pattern, year, month, day), clock]))


def _filled(pattern: str, year: str, month: str | None, day: str | None) -> str:
    name = _MONTHS[int(month) - 1] if month else "UNK"
    numbers = {"YYYY": year, "MM": month or "UN", "DD": day or "UN"}
    return _FIELD.sub(
        lambda field: numbers.get(field[0].upper(), name.upper() if field[0].isupper() else name), pattern
    )
