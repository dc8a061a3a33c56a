"""The methods' names, and numbers as the report prints them."""

from collections.abc import Mapping
from typing import Any

from trialsql.analyses.core.rounding import number_text
from trialsql.analyses.survival.spec import Method, Ties

NOT_ESTIMABLE = "not estimable"

METHOD_NAMES: dict[Method, str] = {
    "km": "Kaplan-Meier",
    "logrank": "Log-rank test",
    "cif": "Cumulative incidence",
    "gray": "Gray's test",
    "cox": "Cox model",
    "fine_gray": "Fine-Gray model",
}
TIES_NAMES: dict[Ties, str] = {
    "breslow": "Breslow",
    "efron": "Efron",
    "discrete": "Discrete (conditional logistic)",
    "exact": "Exact (marginal)",
}
CONFTYPE_NAMES = {"loglog": "log-log", "log": "log", "linear": "linear"}


def fixed(value: float | None, decimals: int) -> str:
    return number_text(value, decimals) or "NE"


def p_text(p: float | None) -> str:
    return "<0.0001" if p is not None and p < 0.0001 else fixed(p, 4)


def time_text(time: float | None) -> str:
    return "NE" if time is None else f"{time:.8g}"


def limits_text(row: Mapping[str, Any], decimals: int) -> str:
    return f"({fixed(row['lower'], decimals)}, {fixed(row['upper'], decimals)})"


def ratio_label(row: Mapping[str, Any]) -> str:
    return (
        f"{row['effect']}, per unit" if row["level"] is None else f"{row['effect']}: {row['level']} vs {row['versus']}"
    )


def ratio_text(row: Mapping[str, Any]) -> str:
    return NOT_ESTIMABLE if row["estimate"] is None else f"{fixed(row['estimate'], 3)} {limits_text(row, 3)}"
