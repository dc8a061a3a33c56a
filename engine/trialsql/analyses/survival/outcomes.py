"""Sorts the status codes into events, competing events and censoring, and refuses times that cannot be."""

import math
from dataclasses import dataclass
from typing import Any

from trialsql.analyses.base import Run
from trialsql.analyses.core.factor import Value
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.spec import SurvivalSpec
from trialsql.analyses.survival.variables import RecordVariable
from trialsql.errors import did_you_mean
from trialsql.phrases import value_text

_MAX_CODES = 200
_MAX_NEAR_TIES_NAMED = 3


@dataclass(frozen=True)
class Outcomes:
    """With no `event` codes, every record that is neither censored nor competing is an event."""

    event: list[Value]
    competing: list[Value]
    censored: list[Value]
    has_cnsr: bool
    competing_overrides_cnsr: bool
    records: int


def find_outcomes(spec: SurvivalSpec, run: Run, roles: Roles) -> Outcomes:
    found = roles.steps.given(most=_MAX_CODES).rows("data/codes")
    if len(found) > _MAX_CODES:
        run.refuse(f"{spec.status.var} has over {_MAX_CODES} codes", "Name the status variable.", "status", "var")
    elif not found:
        key = next((key for key in ("where", "where_sql", "population") if getattr(spec, key)), "data")
        run.refuse(f"No record of {roles.scope.data_name} is selected", "Check the conditions and their case.", key)
    _check_times(spec, run, roles, found)
    run.stop_if_refused()
    event, competing, censored = _codes(spec, run, roles, found) if roles.code else ([], [], [])
    run.stop_if_refused()
    records = sum(row["records"] for row in found)
    if any(row["fractional_times"] for row in found):
        _warn_of_near_ties(spec, run, roles, records)
    return Outcomes(event, competing, censored, bool(roles.cnsr), bool(spec.status.competing), records)


def _check_times(spec: SurvivalSpec, run: Run, roles: Roles, found: list[dict[str, Any]]) -> None:
    if negative := sum(row["negative_times"] for row in found):
        least = min(row["earliest"] for row in found if row["negative_times"])
        cause = f"{spec.time} is negative in {negative:,} of the records, as low as {value_text(least)}"
        run.refuse(cause, "Correct those times, or leave them out with where.", "time")
    if not all(math.isfinite(row["latest"] or 0) for row in found):
        run.refuse(f"{spec.time} is not a finite number in some records", "Correct them or leave them out.", "time")
    if reversed_intervals := sum(row["reversed_intervals"] for row in found):
        cause = f"{spec.start} is after {spec.time} in {reversed_intervals:,} of the records"
        run.refuse(cause, "Correct those intervals, or leave them out with where.", "start")
    if roles.cnsr and (least := min((row["least_cnsr"] or 0 for row in found), default=0)) < 0:
        cause = f"{roles.cnsr.name} is {value_text(least)} in some records"
        run.refuse(cause, "It must be 0 for an event and positive for censoring.", "cnsr" if spec.cnsr else "status")


def _warn_of_near_ties(spec: SurvivalSpec, run: Run, roles: Roles, records: int) -> None:
    # Among many records, times come close by chance. This tolerance makes that rare, and is at most R's.
    tolerance = min(max(1e-3 / records**2, 1e-14), 1.5e-8)
    steps = roles.steps.given(has_entry=bool(roles.entry), landmarks=spec.times, most=_MAX_NEAR_TIES_NAMED)
    if found := steps.rows("data/near_ties", tolerance=tolerance):
        pairs = "; ".join(f"{row['earlier']!r} and {row['later']!r}" for row in found)
        run.log.warning(
            f"Some times differ only by rounding, and are not tied: {pairs}. If they are the same, round them with "
            f"derive, as in round({spec.time}, 8)."
        )


def _codes(
    spec: SurvivalSpec, run: Run, roles: Roles, found: list[dict[str, Any]]
) -> tuple[list[Value], list[Value], list[Value]]:
    column, status = roles.code, spec.status
    assert column
    by_default = [] if roles.cnsr or column.kind == "text" else ["0"]
    event = _parsed(run, column, status.event, "event")
    competing = _parsed(run, column, status.competing, "competing")
    censored = _parsed(run, column, by_default if status.censored is None else status.censored, "censored")
    if twice := [code for code in event if code in competing + censored] + [c for c in competing if c in censored]:
        cause = f"The code {value_text(twice[0])} has two meanings"
        run.refuse(cause, "List it under just one of event, competing and censored, which is 0 by default.", "status")
    present = sorted({row["code"] for row in found} - {None})
    uncensored = sorted({row["code"] for row in found if not row["flagged"]} - {None, *censored})
    others = [code for code in uncensored if code not in event + competing] if event else []
    choices = [value_text(code) for code in present]
    for key, codes in (("event", event), ("competing", competing)):
        for code in (code for code in codes if code not in present):
            cause = f"No selected record has the {key} code {value_text(code)} in {column.name}"
            # A code that only this selection lacks, or any code when all are censored, is no slip of the pen.
            if uncensored and (others or not event) and not roles.occurs_anywhere(code):
                run.refuse(cause, did_you_mean(value_text(code), choices), "status", key)
            else:
                run.log.warning(f"{cause}.")
    listed = ", ".join(map(value_text, others))
    if others and competing:
        run.refuse(f"{column.name} also has {listed}", "List each under event, competing or censored.", "status")
    elif others and not roles.cnsr and column.kind == "text" and status.censored is None:
        run.refuse("No code is named as censored", f"Add censored, from {listed}; or [] for none.", "status")
    elif others and censored and not set(censored) & set(present):
        run.log.warning(f"No record has a code for censoring in {column.name}. These codes compete: {listed}.")
    return event, [code for code in competing if code in present] + others, censored


def _parsed(run: Run, column: RecordVariable, codes: list[str], key: str) -> list[Value]:
    values = []
    for code in codes:
        with run.checking("status", key):
            values.append(column.parse(code))
    return list(dict.fromkeys(values))
