"""Visits, laboratory tests and vital signs, with every kind of duplicate baseline."""

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

from trialsql.demo.columns import Columns, Integers, iso_dates, joined, numbers, pick, resource, yes_no
from trialsql.demo.records import DOSING_TIME, Screened

# A baseline record is (days from the first dose, clock time, from the parent study, added to the result).
_USUAL = (0, "08:00", False, 0)
_ROLLOVER = (-6, "10:00", True, 1)
_NO_RESULT = -1
# Each list is one subject's baseline records, for every test. Dosing is at 09:30.
_DUPLICATES = (
    [_ROLLOVER, _USUAL],
    [_ROLLOVER, (0, "11:15", False, 0)],
    [(-12, "10:00", True, 2), _ROLLOVER],
    [_USUAL, (0, "08:40", False, 2)],
    [_USUAL, (0, "08:40", False, 0)],
    [(0, "07:30", False, _NO_RESULT), _USUAL],
    [(-2, "14:00", False, 1), _USUAL],
    [_ROLLOVER, _USUAL],
)
_SUBJECTS_PER_ROUND = 180
_BASELINE_VISIT = 1


def rollover_subjects(people: Screened) -> Integers:
    patterns = [position for position, records in enumerate(_DUPLICATES) if _ROLLOVER in records]
    return np.flatnonzero(np.isin(_pattern(people), patterns))


def sv(people: Screened) -> Columns:
    subject, visit, day = _visits(people)
    earliest = np.array([min(records)[0] for records in (*_DUPLICATES, [_USUAL])])
    first_day = day + earliest[_pattern(people)[subject]] * (visit == _BASELINE_VISIT)
    return {
        **people.identifiers("SV", subject, numbered=False),
        **_visit_names(visit),
        "EPOCH": people.epoch(subject, first_day),
        "SVSTDTC": iso_dates(first_day),
        "SVENDTC": iso_dates(day),
        "SVSTDY": people.study_day(subject, first_day),
        "SVENDY": people.study_day(subject, day),
    }


def measurements(people: Screened, domain: str) -> Columns:
    tests = _tests(domain)
    occasions = _occasions(people)
    order = np.lexsort((occasions["kind"], occasions["visit"], occasions["subject"]))
    subject, visit, day, kind = (np.repeat(occasions[name][order], len(tests)) for name in occasions)
    test = np.tile(np.arange(len(tests)), len(order))
    _, clock, rollover, added = (np.array(part) for part in zip(*_kinds(), strict=True))
    done = added[kind] != _NO_RESULT

    decimals = tests["decimals"].to_numpy()[test]
    steps = _steps(people, domain)[subject, test, visit] + added[kind]
    result = numbers(steps / 10.0**decimals, done)
    unit = pick(tests["unit"], test, done)
    laboratory = domain == "LB"
    columns = {
        "SPID": pick([None, "ROLLOVER"], rollover[kind]),
        "TESTCD": pick(tests["code"], test),
        "TEST": pick(tests["name"], test),
        **({"CAT": pick(tests["category"], test)} if laboratory else {}),
        "ORRES": result.cast(pa.string()),
        "ORRESU": unit,
        "STRESC": result.cast(pa.string()),
        "STRESN": result,
        "STRESU": unit,
        "STAT": pick(["NOT DONE", None], done),
        "REASND": pick(["SPECIMEN CLOTTED" if laboratory else "DEVICE FAILED", None], done),
        **({"SPEC": "BLOOD"} if laboratory else {"LOC": None}),
        "BLFL": yes_no(visit == _BASELINE_VISIT, no=None),
    }
    return {
        **people.identifiers(domain, subject),
        **{domain + suffix: values for suffix, values in columns.items()},
        **_visit_names(visit),
        **people.timing(domain, subject, day),
        f"{domain}DTC": joined(iso_dates(day), "T", pick(clock.tolist(), kind)),
    }


def analysed_visits(people: Screened) -> tuple[Integers, Integers, Integers]:
    """The subject, visit and day of each visit that ADaM analyses. The baseline is visit 0."""
    subject, visit, day = _visits(people)
    day = day + _true_baselines(people)[0][subject] * (visit == _BASELINE_VISIT)
    kept = people.treated[subject] & (visit >= _BASELINE_VISIT)
    return subject[kept], visit[kept] - _BASELINE_VISIT, day[kept]


def analysed_results(people: Screened, domain: str, code: str) -> npt.NDArray[np.float64]:
    """One test's results, by subject and by the visits of `analysed_visits`."""
    tests = _tests(domain)
    test = tests["code"].to_pylist().index(code)
    steps = _steps(people, domain)[:, test, _BASELINE_VISIT:]
    steps[:, 0] += _true_baselines(people)[1]
    return np.asarray(steps / 10.0 ** tests["decimals"][test].as_py())


def _true_baselines(people: Screened) -> tuple[Integers, Integers]:
    """The day, and what is added to the result, of each subject's last record before the first dose."""
    dosing = (0, DOSING_TIME.removeprefix("T"))
    last = [max(record for record in records if record[:2] < dosing) for records in (*_DUPLICATES, [_USUAL])]
    day, _, _, added = (np.array(part)[_pattern(people)] for part in zip(*last, strict=True))
    return day, added


def _tests(domain: str) -> pa.Table:
    return resource("tests").filter(pc.field("domain") == domain)


def _steps(people: Screened, domain: str) -> npt.NDArray[np.float64]:
    """Results in units of their last decimal, by subject, test and row of TV."""
    tests, random = _tests(domain), people.trial.random(5, ord(domain[0]))
    level = random.normal(size=(len(people.like), len(tests), 1))
    draws = level + 0.4 * random.normal(size=(*level.shape[:2], len(resource("tv"))))
    mean, spread, decimals = (tests[name].to_numpy()[:, None] for name in ("mean", "spread", "decimals"))
    return np.asarray(np.round((mean + spread * draws.clip(-3, 3)) * 10.0**decimals))


def _kinds() -> list[tuple[int, str, bool, int]]:
    """Every kind of record, in order of time."""
    return sorted({record for records in _DUPLICATES for record in records})


def _pattern(people: Screened) -> Integers:
    """For each subject, a position in _DUPLICATES, or its length for the usual single baseline."""
    turn, rest = np.divmod(people.everyone % _SUBJECTS_PER_ROUND, 20)
    return np.where((rest == 3) & people.treated, np.minimum(turn, len(_DUPLICATES)), len(_DUPLICATES))


def _visits(people: Screened) -> tuple[Integers, Integers, Integers]:
    """The subject, row of TV and day of each visit that took place."""
    planned = resource("tv")["VISITDY"].to_numpy()
    days = people.start[:, None] + planned - (planned > 0)
    subject, visit = np.nonzero(days <= people.end[:, None])
    return subject, visit, days[subject, visit]


def _occasions(people: Screened) -> dict[str, Integers]:
    """Each time that the tests were taken: once a visit from baseline on, but for the duplicates."""
    subject, visit, day = _visits(people)
    pattern, kinds = _pattern(people)[subject], _kinds()
    at_baseline = visit == _BASELINE_VISIT
    usual = people.treated[subject] & ((visit > _BASELINE_VISIT) | (at_baseline & (pattern == len(_DUPLICATES))))
    groups = [(usual, _USUAL)]
    groups += [(at_baseline & (pattern == n), record) for n, records in enumerate(_DUPLICATES) for record in records]
    return {
        "subject": np.concatenate([subject[chosen] for chosen, _ in groups]),
        "visit": np.concatenate([visit[chosen] for chosen, _ in groups]),
        "day": np.concatenate([day[chosen] + record[0] for chosen, record in groups]),
        "kind": np.concatenate([np.full(chosen.sum(), kinds.index(record)) for chosen, record in groups]),
    }


def _visit_names(visit: Integers) -> Columns:
    return {name: pick(resource("tv")[name], visit) for name in ("VISITNUM", "VISIT", "VISITDY")}
