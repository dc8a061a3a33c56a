"""The methods' names, and numbers as the report prints them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from trialsql.analyses.core.table import Formatter
from trialsql.analyses.survival.spec import Method, Ties
from trialsql.phrases import value_text

NO_ESTIMATE = "not estimable"

METHOD_NAMES: dict[Method, str] = {
    "km": "Kaplan-Meier",
    "logrank": "Log-rank test",
    "wilcoxon": "Wilcoxon (Gehan) test",
    "cif": "Cumulative incidence",
    "gray": "Gray's test",
    "cox": "Cox model",
    "fine_gray": "Fine-Gray model",
}
RATIO_NAMES: dict[Method, str] = {"cox": "Hazard ratio", "fine_gray": "Subdistribution hazard ratio"}
TIES_NAMES: dict[Ties, str] = {
    "breslow": "Breslow",
    "efron": "Efron",
    "discrete": "Discrete (conditional logistic)",
    "exact": "Exact (marginal)",
}
CONFTYPE_NAMES = {"loglog": "log-log", "log": "log", "linear": "linear"}

_RATIO_DECIMALS = 3
_LIMITED = ("estimate", "lower", "upper")

ResultRow = Mapping[str, Any]


@dataclass(frozen=True)
class Numbers:
    """A row has an `estimate` with its `lower` and `upper` limit. In place of a row that is absent, all are NE."""

    formatter: Formatter
    time_decimals: int
    percent_decimals: int

    def limits(self, row: ResultRow, decimals: int) -> str:
        return self.formatter.limits(*(self.formatter.estimate(row[name], decimals) for name in _LIMITED[1:]))

    def interval(self, row: ResultRow | None, decimals: int) -> str:
        row = row or dict.fromkeys(_LIMITED)
        return f"{self.formatter.estimate(row['estimate'], decimals)} {self.limits(row, decimals)}"

    def time_interval(self, row: ResultRow | None) -> str:
        return self.interval(row, self.time_decimals)

    def percent_interval(self, row: ResultRow | None) -> str:
        if not row or row["estimate"] is None:
            return self.formatter.not_estimable
        return self.interval({name: row[name] and 100 * row[name] for name in _LIMITED}, self.percent_decimals)

    def ratio(self, row: ResultRow | None, missing: str | None = None) -> str:
        if row and row["estimate"] is not None:
            return self.interval(row, _RATIO_DECIMALS)
        return missing or self.formatter.not_estimable

    def p_value(self, row: ResultRow | None) -> str:
        return self.formatter.p_value(row["p_value"] if row else None) or self.formatter.not_estimable

    def count(self, row: ResultRow) -> str:
        return self.formatter.count(row["n"], row["denom"], self.percent_decimals)

    def exact_time(self, time: float | None) -> str:
        """In full if it is short, as whole days are. A time converted to months is rounded, to 3 digits or more."""
        if time is None:
            return self.formatter.not_estimable
        text = value_text(float(f"{time:.12g}"))
        if len(text.partition(".")[2]) <= 3 and "e" not in text:
            return text
        magnitude = int(f"{time:e}".partition("e")[2])
        return self.formatter.number(time, max(2, 2 - magnitude))


def ratio_label(row: ResultRow) -> str:
    if row["level"] is None:
        return f"{row['effect']}, per unit"
    return f"{row['effect']}: {row['level']} vs {row['versus']}"
