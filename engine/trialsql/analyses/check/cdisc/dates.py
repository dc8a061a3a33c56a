"""ISO 8601 text as CDISC's rules read it. Each distinct value is parsed once, and joined back to the records."""

import re

from trialsql.analyses.check.cdisc.expressions import CoreExpression, as_text, call, lookup, source
from trialsql.analyses.check.cdisc.frames import Frame
from trialsql.compiler.templates import render
from trialsql.data.variable import Kind
from trialsql.errors import SpecError, did_you_mean

# Where each part stands among the digits of a moment, and the number that its digits stay below.
_PARTS = {"year": (10**13, 10**4), "microsecond": (1, 1000)}
_PARTS |= {name: (10 ** (11 - 2 * n), 100) for n, name in enumerate(("month", "day", "hour", "minute", "second"))}


class Date:
    def __init__(self, frame: Frame, value: CoreExpression) -> None:
        self._text = text = as_text(value)
        is_dtc = value.kind == "text" and re.fullmatch(r'r\."[^"]*DTC"', value.sql)
        parsed = frame.metadata.parsed_dates if is_dtc else None
        self._query = parsed or render("checks/cdisc/dates.sql", source=source(frame.view, text), value=text)

    @property
    def is_valid(self) -> CoreExpression:
        return self._parsed("is_valid", "boolean")

    @property
    def is_complete(self) -> CoreExpression:
        return self._parsed("is_complete", "boolean")

    def compared(self, sign: str, other: "Date", component: str) -> CoreExpression:
        """It is never met if either is missing or invalid."""
        if component in ("", "auto"):
            one, two = ([date._parsed(n) for n in ("moment", "unit", "zone", "seconds")] for date in (self, other))
            return call("compare_dates", one, sign, two, component == "auto")
        if component not in _PARTS:
            raise SpecError(f"{component} is not a date_component", did_you_mean(component, _PARTS))
        left, right = (call("date_part", date._parsed("moment"), *_PARTS[component]) for date in (self, other))
        return call("compare", left, sign, right)

    def study_day(self, first: "Date") -> CoreExpression:
        return call("study_day", self._parsed("day"), first._parsed("day"), kind="number")

    def _parsed(self, name: str, kind: Kind = "number") -> CoreExpression:
        return lookup(self._query, [self._text], kind, name)
