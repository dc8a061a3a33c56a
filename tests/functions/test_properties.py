"""Seeded values against Python's datetime and dateutil, and against trying every day that a value can mean."""

import calendar
import random
import re
from datetime import date, datetime, time, timedelta, timezone

import pytest
from dateutil.relativedelta import relativedelta
from tests.support.iso import connection, damaged, mixed_calls, moment, results

pytestmark = pytest.mark.slow

ROWS = 2000
UNITS = {"year": 4, "month": 7, "day": 10, "hour": 13, "minute": 16, "second": 19}
SHAPE = re.compile(
    r"(\d{4}|-)(?:-(\d\d|-)(?:-(\d\d|-)(?:T(\d\d|-)(?::(\d\d|-)(?::(\d\d)(?:\.\d+)?)?)?"
    r"(?<=\d)(?:Z|[+-](\d\d)(?::(\d\d))?)?)?)?)?"
)


@pytest.fixture
def rng():
    return random.Random(8601)


def parts_of(text):
    """The parts of one SDTM value, each None if unknown; None if datetime says that there is no such moment."""
    if text.endswith("-") or not (shape := SHAPE.fullmatch(text)):
        return None
    parts = [None if part in (None, "-") else int(part) for part in shape.groups()]
    filled = [fill if part is None else part for part, fill in zip(parts, (2000, 1, 1, 0, 0, 0, 0, 0), strict=True)]
    try:
        datetime(*filled[:6]), time(*filled[6:])
    except ValueError:
        return None
    return parts[:6]


def possible_days(text):
    year, month, day = parts_of(text)[:3]
    days = (date(year, 1, 1) + timedelta(n) for n in range(365 + calendar.isleap(year)))
    return [d for d in days if month in (None, d.month) and day in (None, d.day)]


def near_date(rng):
    return date(2020, 1, 1) + timedelta(rng.choice([rng.randrange(-40, 400), rng.randrange(25, 65)]))


def partial_date(rng):
    text = near_date(rng).isoformat()
    return rng.choice([text, text[:7], text[:4], f"{text[:4]}---{text[8:]}"])


def test_validity_and_parts_of_damaged_values(rng):
    texts = []
    for _ in range(10 * ROWS):
        fields = [rng.choice([part] * 5 + ["-"]) for part in re.findall(r"\d+", moment(rng).isoformat())]
        text = "".join(mark + part for mark, part in zip(["", *"--T::"], fields[: rng.randint(1, 6)], strict=False))
        text += rng.choice(["", "", "", ".5", "Z", "-05:00", "+01"])
        texts.append(rng.choice([text, damaged(rng, text).replace("/", "")]))
    names = ("year", "month", "day", "hour", "minute")
    found = results(f"[{', '.join(f'iso_{name}(s)' for name in names)}, floor(iso_second(s))]", s=texts)
    verdicts = results("iso_is_valid(s)", s=texts)
    assert ROWS < sum(verdicts) < 9 * ROWS
    for text, valid, parts in zip(texts, verdicts, found, strict=True):
        assert (parts if valid else None) == parts_of(text), text


@pytest.mark.parametrize("pattern", ["{:04}-{:02}-{:02}", "{:04}{:02}{:02}"])
def test_the_calendar(pattern):
    days = [(y, m, d) for y in (1, 1900, 2000, 2021, 2024, 9999) for m in range(14) for d in range(33)]
    days += [(year, 2, 29) for year in range(1, 10000)]
    expected = [date(y, m, d) if 1 <= m <= 12 and 1 <= d <= calendar.monthrange(y, m)[1] else None for y, m, d in days]
    assert results("iso_date(s)", s=[pattern.format(*day) for day in days]) == expected


def test_reading_and_writing(rng):
    moments = [moment(rng).replace(microsecond=rng.choice([0, rng.randrange(10**6)])) for _ in range(ROWS)]
    zones = [timezone(timedelta(minutes=15 * rng.randint(-48, 56))) for _ in moments]
    zoned = [m.replace(tzinfo=zone) for m, zone in zip(moments, zones, strict=True)]
    texts = [m.isoformat() for m in zoned]
    basic = [text[:10].replace("-", "") + text[10:].replace(":", "") for text in texts]
    assert results("iso_format(s, NULL, 'basic')", s=texts) == basic
    assert results("iso_format(s)", s=basic) == texts
    assert results("iso_datetime(s)", s=basic) == moments
    assert results("iso_time(s)", s=texts) == [m.time() for m in moments]
    assert results("iso_datetime_utc(s)", s=texts) == [m.replace(tzinfo=None) - m.utcoffset() for m in zoned]
    for unit, length in UNITS.items():
        assert results(f"iso_format(t, '{unit}')", t=moments) == [text[:length] for text in texts]
        assert set(results("iso_precision(s)", s=[text[:length] for text in texts])) == {unit}


def test_sas_numbers_and_study_days(rng):
    moments, references = ([moment(rng) for _ in range(ROWS)] for _ in range(2))
    texts, since = [m.isoformat() for m in moments], [m - datetime(1960, 1, 1) for m in moments]
    assert results("iso_to_sas_datetime(s)", s=texts) == [gap.total_seconds() for gap in since]
    assert results("iso_to_sas_date(s)", s=texts) == [gap.days for gap in since]
    assert results("iso_to_sas_time(s)", s=texts) == [gap.seconds for gap in since]
    assert results("iso_from_sas_datetime(n)", n=[gap.total_seconds() for gap in since]) == texts
    assert results("iso_from_sas_date(n)", n=[gap.days for gap in since]) == [text[:10] for text in texts]
    assert results("iso_from_sas_time(n)", n=[gap.seconds for gap in since]) == [text[11:] for text in texts]
    days = [(m.date() - r.date()).days for m, r in zip(moments, references, strict=True)]
    assert results("iso_study_day(s, r)", s=texts, r=references) == [n + (n >= 0) for n in days]


@pytest.mark.parametrize("length", UNITS.values())
def test_durations_and_intervals_lead_back_to_their_ends(rng, length):
    starts, ends = ([moment(rng).isoformat()[:length] for _ in range(ROWS // 4)] for _ in range(2))
    assert results("iso_add(a, iso_duration(a, b))", a=starts, b=ends) == ends
    pairs = [sorted(pair) for pair in zip(starts, ends, strict=True)]
    given = {"a": [a for a, _ in pairs], "b": [b for _, b in pairs]}
    intervals = results(
        "iso_interval(a, b, form)", form=rng.choices(["dt/dt", "dt/du", "du/dt"], k=len(pairs)), **given
    )
    assert results("[iso_interval_start(i), iso_interval_end(i)]", i=intervals) == pairs


def test_durations_agree_with_dateutil(rng):
    starts, ends = ([moment(rng) for _ in range(ROWS)] for _ in range(2))
    expected = []
    for start, end in zip(starts, ends, strict=True):
        gap = abs(relativedelta(end, start))
        text = f"P{gap.years}Y{gap.months}M{gap.days}DT{gap.hours}H{gap.minutes}M{gap.seconds}S"
        expected.append(f"-{text}" if end < start else text)
    assert results("iso_duration_format(iso_duration(a, b), 'long')", a=starts, b=ends) == expected


def test_sums_agree_with_dateutil(rng):
    starts = [moment(rng) for _ in range(ROWS)]
    amounts = [[rng.choice([0, rng.randrange(70)]) for _ in range(6)] for _ in starts]
    names = ("years", "months", "days", "hours", "minutes", "seconds")
    sums = [s + relativedelta(**dict(zip(names, a, strict=True))) for s, a in zip(starts, amounts, strict=True)]
    durations = ["P{}Y{}M{}DT{}H{}M{}S".format(*a) for a in amounts]
    assert results("iso_add(s, d)", s=starts, d=durations) == [total.isoformat() for total in sums]


def test_imputed_dates_are_the_first_and_last_possible_days(rng):
    texts = [partial_date(rng) for _ in range(ROWS // 4)]
    days = [possible_days(text) for text in texts]
    # The short path takes only the rules in lower case, so both paths are tried.
    for first, mid, last in [("first", "mid", "last"), ("First", "Mid", "Last")]:
        assert results(f"iso_impute_date(s, '{first}')", s=texts) == [d[0] for d in days]
        assert results(f"iso_impute_date(s, '{last}')", s=texts) == [d[-1] for d in days]
        for text, found, choices in zip(texts, results(f"iso_impute_date(s, '{mid}')", s=texts), days, strict=True):
            assert found in choices
            assert found.isoformat().endswith({4: "-06-30", 7: "-15"}.get(len(text), ""))


@pytest.mark.parametrize(("rule", "pick"), [("first", 0), ("last", -1)])
def test_bounds_are_met_whenever_the_known_parts_allow(rng, rule, pick):
    texts = [partial_date(rng) for _ in range(ROWS // 2)]
    lows, highs = zip(*(sorted([near_date(rng), near_date(rng)]) for _ in texts), strict=True)
    found = results(f"iso_impute_date_within(s, '{rule}', low, high)", s=texts, low=lows, high=highs)
    for text, low, high, imputed in zip(texts, lows, highs, found, strict=True):
        days = possible_days(text)
        within = [day for day in days if low <= day <= high]
        assert imputed == within[pick] if within else imputed in days, (text, low, high)


def test_a_datetime_within_bounds_keeps_its_known_parts(rng):
    moments = [moment(rng) for _ in range(ROWS // 2)]
    texts = [m.isoformat()[: rng.choice(list(UNITS.values()))] for m in moments]
    assert results("iso_impute_datetime_within(s, 'first', 'first', m, NULL)", s=texts, m=moments) == moments
    assert results("iso_impute_datetime_within(s, 'last', 'last', NULL, m)", s=texts, m=moments) == moments
    others = [m + timedelta(seconds=rng.randint(-(10**5), 10**5)) for m in moments]
    found = results("iso_impute_datetime_within(s, 'first', 'first', m, NULL)", s=texts, m=others)
    assert [f.isoformat()[: len(text)] for f, text in zip(found, texts, strict=True)] == texts


def test_no_start_lands_after_its_end_and_comparisons_are_certain(rng):
    starts, ends = ([partial_date(rng) for _ in range(ROWS // 2)] for _ in range(2))
    doses, cuts = ([near_date(rng) for _ in starts] for _ in range(2))
    found = results(
        "{'began': iso_impute_start(a, b, dose), 'ended': iso_impute_end(a, b, dose, cut),"
        " 'order': iso_compare(a, b), 'emergent': iso_is_emergent(a, b, dose)}",
        a=starts,
        b=ends,
        dose=doses,
        cut=cuts,
    )
    for start, end, dose, row in zip(starts, ends, doses, found, strict=True):
        firsts, lasts = possible_days(start), possible_days(end)
        assert row["began"] in firsts and row["ended"] in lasts
        assert (row["began"] > row["ended"]) == (firsts[0] > lasts[-1]) == (row["order"] == "after"), (start, end)
        assert (row["order"] == "before") == (firsts[-1] < lasts[0])
        assert row["emergent"] == (firsts[-1] >= dose and lasts[-1] >= dose)


def test_no_argument_makes_an_error():
    rows, calls = mixed_calls(ROWS, seed=1)
    connection().register("mixed", rows)
    for call in calls.values():
        assert connection().sql(f"SELECT count({call}) FROM mixed").fetchall()[0][0] > 0, call
