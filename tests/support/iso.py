"""Calls of the SQL functions, and seeded values to call them on."""

import random
from datetime import datetime, timedelta
from functools import cache

import duckdb
import pyarrow as pa

from trialsql.compiler.functions import duckdb_macros, public_functions

_RULES = ["first", "mid", "last", "LAST", "06-15", "02-31", "13-01", "", None]
_CHOICES = {
    "rule": _RULES,
    "date_rule": _RULES,
    "time_rule": ["first", "mid", "last", "08:30", "08:30:15", "25:00", None],
    "highest": ["year", "month", "month", "day", "hour", "second", "Y", "week", None],
    "unit": ["year", "month", "day", "hour", "minute", "second", "millisecond", "microsecond", "week", None],
    "notation": ["extended", "basic", "other"],
    "form": ["short", "long", "dt/dt", "dt/du", "du/dt", "other"],
    "window_days": [0, 30, -5, 2**31 - 1, None],
    "value": [3.3, 1.8, -2.0, 0.0, 1e-20, 1e30, None],
    "upper_limit": [1.1, 1.2, 3.0, 0.0, -1.0, None],
    "n": [0.0, -0.25, 58440.5, 21915.0, 1711469640.74, -715509.0, -715510.0, 1e300, float("inf"), float("nan"), None],
}
_ODD_VALUES = [
    *("", " ", "2021\n", "２０２１", "0000", "0001-01-01T00:00+14:00", "9999-12-31T23:59:59.9999999-12:00", "0001"),
    *("9999", "2003---31", "--02-29", "----15", "-----T07:15", "2003-12-15T-:15", "2003-12-15T13:-:17Z", "T1422"),
    *("20160614T142237,74+0530", "14:22:37.5", "2021-04-05 10:00:00", "2021-02-29", "1582-10-10", "P3D/2021-04-10"),
    *("2021-04-01/P1M", "2021-04-10/2021-04-01", "2021-04/2021-04-10", "/", "P1D/P1D", "2021#", "'", "%", "\\", None),
]
_ODD_DURATIONS = [
    *("P0D", "-P0D", "P2.5W", "PT0,25H", "P1.5Y", "-P1M1D", "PT36H", "P0002Y", "P9999Y", "-P9999Y", "PT0.0000004S"),
    *(f"P{'9' * 40}Y", f"PT{'9' * 400}S", f"PT0.{'0' * 400}1S", "P", "P1DT", "P2W3D", "P1D\n", "P1D#", "", None),
]


@cache
def connection():
    database = duckdb.connect()
    for macro in duckdb_macros():
        database.execute(macro)
    return database


def results(expression, **columns):
    """An expression's value for each row of these columns."""
    connection().register("given", pa.table(columns))
    return connection().sql(f"SELECT {expression} FROM given").to_arrow_table().column(0).to_pylist()


def value(expression):
    """An expression's value as text, as the docs print it."""
    return connection().sql(f"SELECT coalesce(CAST({expression} AS TEXT), 'NULL')").fetchall()[0][0]


def moment(rng):
    """A datetime, often at the end of a month, where calendars go wrong."""
    year = rng.choice([1900, 2000, 2019, 2020, 2020, 2021, 2021, 2100, rng.randint(100, 9000)])
    day = datetime(year, rng.randint(1, 12), 1) + timedelta(days=rng.choice([-3, -2, -1, 0, rng.randint(1, 27)]))
    return day + timedelta(seconds=rng.choice([0, 86399, rng.randrange(86400), rng.randrange(86400)]))


def damaged(rng, text):
    """A text with a character dropped, added or changed."""
    place = rng.randrange(len(text) + 1)
    return text[:place] + rng.choice(["", *"0123456789--::TZ+./ PYMDW"]) + text[place + rng.randint(0, 1) :]


def mixed_calls(rows, seed):
    """Columns of good, odd and damaged arguments, and a call of each public function on them, by its name."""
    rng = random.Random(seed)

    def date_text(length):
        text = moment(rng).isoformat()[: rng.choice([length, length, 4, 7, 10, 16])]
        text += rng.choice(["", "", "Z", "-03:30"]) if len(text) > 10 else ""
        return rng.choice([text] * 6 + [damaged(rng, text), rng.choice(_ODD_VALUES)])

    def duration_text():
        text = "P{}Y{}M{}DT{}H{}M{}S".format(*(rng.choice([0, 0, rng.randrange(70)]) for _ in range(6)))
        return rng.choice([text, f"-{text}", damaged(rng, text), rng.choice(_ODD_DURATIONS)])

    lengths = [rng.choice([4, 7, 10, 10, 13, 16, 19]) for _ in range(rows)]
    columns = {f"date{place}": [date_text(length) for length in lengths] for place in range(4)}
    columns["date0"][: len(_ODD_VALUES)] = _ODD_VALUES
    columns["d"] = [duration_text() for _ in range(rows - len(_ODD_DURATIONS))] + _ODD_DURATIONS
    columns |= {name: rng.choices(choices, k=rows) for name, choices in _CHOICES.items()}
    calls = {}
    for function in public_functions():
        dates = (f"date{place}" for place in range(4))
        arguments = [p.name if p.name in columns else next(dates) for p in function.parameters]
        calls[function.name] = f"{function.name}({', '.join(arguments)})"
    return pa.table({"place": range(rows), **columns}), calls
