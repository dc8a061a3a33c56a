"""Laboratory tests and vital signs as ADLB and ADVS.

A test that SDTM holds has SDTM's results at the scheduled visits. The other tests, and the unscheduled visits that
follow a liver injury, are in ADaM alone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow.compute as pc

from trialsql.demo import findings
from trialsql.demo.columns import Columns, Flags, Integers, dates, numbers, pick, resource, study_days, yes_no
from trialsql.demo.records import Screened
from trialsql.demo.trial import Trial

Values = npt.NDArray[np.float64]
Parameter = dict[str, Any]

_VISITS = {"Baseline": 0, "Week 12": 12, "Week 26": 26, "Week 52": 52, "Unscheduled": 99}
_BASELINE, _UNSCHEDULED = 0, 4
_LIVER_INJURY_BY_ARM = np.array([0.02, 0.05, 0.09])
_DAYS_TO_RETEST = 7


@dataclass(frozen=True)
class Occasions:
    """Each time that a treated subject was tested, by subject and day. `visit` is a position in _VISITS.

    `injury` gives, for each liver test, how many times its usual level the result is.
    """

    subject: Integers
    visit: Integers
    day: Integers
    injury: dict[str, Values]


def records(trial: Trial, dataset: str) -> tuple[Integers, Columns]:
    """The subject of each record, and its variables from PARAM on. Records are by subject, parameter and day."""
    people, laboratory = Screened(trial), dataset == "ADLB"
    parameters = resource("parameters").filter(pc.field("dataset") == dataset)
    listed, occasions = parameters.to_pylist(), _occasions(people, with_unscheduled=laboratory)
    results = np.array([_results(people, occasions, parameter, n) for n, parameter in enumerate(listed)])
    parameter, occasion = np.nonzero(~np.isnan(results))
    order = np.lexsort((occasion, parameter, occasions.subject[occasion]))
    parameter, occasion = parameter[order], occasion[order]
    subject, visit, day = occasions.subject[occasion], occasions.visit[occasion], occasions.day[occasion]
    # A subject's first occasion is the baseline.
    baseline = np.searchsorted(occasions.subject, subject)
    value, base, later = results[parameter, occasion], results[parameter, baseline], visit != _BASELINE
    low, high = (parameters[limit].to_numpy().astype(np.float64)[parameter] for limit in ("low", "high"))
    has_range = ~np.isnan(high)
    columns = {
        "PARAM": pick([f"{p['name']} ({p['unit']})" for p in listed], parameter),
        "PARAMCD": pick(parameters["code"], parameter),
        "PARAMN": numbers(parameter + 1),
        **({"PARCAT1": pick(parameters["category"], parameter)} if laboratory else {}),
        "AVISIT": pick(list(_VISITS), visit),
        "AVISITN": numbers(np.array(list(_VISITS.values()))[visit]),
        "ADT": dates(day),
        "ADY": study_days(day, trial.subjects.start[subject]),
        "AVAL": numbers(value),
        "BASE": numbers(base),
        "CHG": numbers(np.round(value - base, 1), later),
        "PCHG": numbers(100 * (value - base) / base, later),
        "ANRLO": numbers(low, has_range),
        "ANRHI": numbers(high, has_range),
        "ANRIND": pick(("LOW", "NORMAL", "HIGH"), 1 + (value > high) - (value < low), has_range),
        "BNRIND": pick(("LOW", "NORMAL", "HIGH"), 1 + (base > high) - (base < low), has_range),
    }
    if laboratory:
        grades = np.array([_grades(row, p) for row, p in zip(results, listed, strict=True)])
        graded = parameters["grades_above"].is_valid().to_numpy()[parameter]
        names = [str(grade) for grade in range(-4, 5)]
        columns["ATOXGR"] = pick(names, grades[parameter, occasion] + 4, graded)
        columns["BTOXGR"] = pick(names, grades[parameter, baseline] + 4, graded)
    return subject, columns | {"ABLFL": yes_no(~later, no=None), "ANL01FL": yes_no(visit != _UNSCHEDULED, no=None)}


def _occasions(people: Screened, *, with_unscheduled: bool) -> Occasions:
    subject, visit, day = findings.analysed_visits(people)
    if not with_unscheduled:
        return Occasions(subject, visit, day, {})
    injured, tested, injury = _liver_injuries(people.trial)
    usual = np.ones(len(subject))
    subject, day = np.append(subject, injured), np.append(day, tested)
    visit = np.append(visit, np.full(len(injured), _UNSCHEDULED))
    order = np.lexsort((day, subject))
    by_test = {code: np.append(usual, times)[order] for code, times in injury.items()}
    return Occasions(subject[order], visit[order], day[order], by_test)


def _liver_injuries(trial: Trial) -> tuple[Integers, Integers, dict[str, Values]]:
    """The subject and day of two tests, a week apart, for each injury. Enzymes peak at the first, bilirubin later."""
    subjects, random = trial.subjects, trial.random(6)
    onset = subjects.start + random.integers(14, 70, trial.size)
    hit: Flags = random.random(trial.size) < _LIVER_INJURY_BY_ARM[subjects.actual]
    subject = np.flatnonzero(hit & subjects.treated & (onset + _DAYS_TO_RETEST <= subjects.end))
    enzymes = 1 + random.lognormal(1.4, 0.7, len(subject))
    bilirubin = 1 + enzymes * random.exponential(0.25, len(subject))
    phosphatase = 1 + random.exponential(0.5, len(subject))
    injury = {
        "ALT": np.append(enzymes, enzymes**0.7),
        "AST": np.append(enzymes**0.85, enzymes**0.5),
        "ALP": np.append(phosphatase, phosphatase),
        "BILI": np.append(bilirubin**0.5, bilirubin),
    }
    return np.tile(subject, 2), np.append(onset[subject], onset[subject] + _DAYS_TO_RETEST), injury


def _results(people: Screened, occasions: Occasions, parameter: Parameter, position: int) -> Values:
    """A parameter's result on each occasion, or NaN where it was not tested."""
    domain, code = parameter["dataset"][2:], parameter["code"]
    if parameter["median"] is None:
        scheduled = findings.analysed_results(people, domain, code)
    else:
        scheduled = _drawn(people.trial, parameter, people.trial.random(7, ord(domain[0]), position))
    unscheduled = occasions.visit == _UNSCHEDULED
    usual = scheduled[occasions.subject, np.where(unscheduled, _BASELINE, occasions.visit)]
    times = occasions.injury.get(code, np.where(unscheduled, np.nan, 1))
    return np.asarray(np.round(usual * times, parameter["decimals"]))


def _drawn(trial: Trial, parameter: Parameter, random: np.random.Generator) -> Values:
    """Log-normal results by subject and scheduled visit. The drug's effect grows with the dose and with time."""
    noise = 0.15 if parameter["code"] == "WEIGHT" else 0.45
    draws = random.normal(size=(trial.size, 1)) + noise * random.normal(size=(trial.size, _UNSCHEDULED))
    effect = parameter["high_dose_ratio"] ** np.outer(trial.subjects.actual / 2, [0, 0.6, 0.9, 1])
    return np.asarray(parameter["median"] * np.exp(parameter["log_spread"] * draws.clip(-3, 3)) * effect)


def _grades(results: Values, parameter: Parameter) -> Integers:
    """The number of the parameter's limits that each result has passed; negative for those below the range."""
    below, above = (np.array((parameter[side] or "").split(), np.float64) for side in ("grades_below", "grades_above"))
    return np.asarray((results[:, None] > above).sum(axis=1) - (results[:, None] < below).sum(axis=1))
