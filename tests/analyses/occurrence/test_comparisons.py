"""Tests and intervals against published examples, SciPy, and likelihoods maximised numerically."""

import math
import random

import duckdb
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import binomtest, fisher_exact, norm
from tests.support.cells import cells, column, labels

from trialsql.analyses.core.rounding import number_text
from trialsql.compiler.templates import macros

pytestmark = pytest.mark.slow

Z = norm.ppf(0.975)
TERMS = "USUBJID AEDECOD"


def compared(table, counts, size1, size0, exposure=None, **compare):
    """The active arm's cells for terms with these (active, control) counts."""
    events = [
        (f"S{start + i}", f"T{term:03}")
        for term, pair in enumerate(counts)
        for start, n in zip((1, size1 + 1), pair, strict=True)
        for i in range(n)
    ]
    level = {"var": "AEDECOD", "preloadfmt": [f"T{term:03}" for term in range(len(counts))]}
    rates = {"subjects": {"DAYS": exposure}, "rates": "DAYS"} if exposure else {}
    result = table(
        "A" * size1 + "P" * size0, events, TERMS, levels=[level], compare={"control": "P", **compare}, **rates
    )
    return cells(result, column_label="A", depth=1)


def limits(cell, name="risk_diff"):
    return cell[f"{name}_lower"] / 100, cell[f"{name}_upper"] / 100


# Newcombe (1998), Statistics in Medicine 17:873, Table II: methods 1, 6 and 10.
@pytest.mark.parametrize(
    ("counts", "wald", "miettinen_nurminen", "newcombe"),
    [
        ((56, 70, 48, 80), (0.0575, 0.3425), (0.0528, 0.3382), (0.0524, 0.3339)),
        ((9, 10, 3, 10), (0.2605, 0.9395), (0.1700, 0.8406), (0.1705, 0.8090)),
        ((5, 56, 0, 29), (0.0146, 0.1640), (-0.0326, 0.1933), (-0.0381, 0.1926)),
        ((0, 10, 0, 20), (0.0, 0.0), (-0.1658, 0.2844), (-0.1611, 0.2775)),
        ((10, 10, 0, 20), (1.0, 1.0), (0.7156, 1.0), (0.6791, 1.0)),
    ],
)
def test_published_intervals(table, counts, wald, miettinen_nurminen, newcombe):
    n1, size1, n0, size0 = counts
    for method, published in (("wald", wald), ("Miettinen-Nurminen", miettinen_nurminen), ("newcombe", newcombe)):
        (cell,) = compared(table, [(n1, n0)], size1, size0, interval=method, tests="risk_difference")
        assert limits(cell) == pytest.approx(published, abs=5.1e-5)


def score_limits(x1, t1, x0, t0, *, poisson):
    def statistic(difference):
        def minus_loglik(p0):
            pairs = ((x1, t1, p0 + difference), (x0, t0, p0))
            return -sum(
                (x and x * math.log(max(p, 1e-300))) + (-t * p if poisson else (t - x) * math.log(max(1 - p, 1e-300)))
                for x, t, p in pairs
            )

        bounds = (max(0, -difference), 100 if poisson else min(1, 1 - difference))
        p0 = minimize_scalar(minus_loglik, bounds=bounds, method="bounded", options={"xatol": 1e-13}).x
        p1 = p0 + difference
        variance = (
            p1 / t1 + p0 / t0 if poisson else (p1 * (1 - p1) / t1 + p0 * (1 - p0) / t0) * (t1 + t0) / (t1 + t0 - 1)
        )
        return (observed - difference) ** 2 - Z**2 * variance

    observed, end = x1 / t1 - x0 / t0, 50 if poisson else 1 - 1e-9
    return tuple(
        side if not poisson and observed == side else brentq(statistic, observed + side * 1e-7, side * end, xtol=1e-12)
        for side in (-1, 1)
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_tables(table, seed):
    generator = random.Random(seed)
    size1, size0 = generator.randint(2, 150), generator.randint(2, 150)
    size0 = size1 if seed == 0 else size0
    counts = [(a, b) for a in (0, 1, size1) for b in (0, 1, size0)]
    counts += [(generator.randint(0, size1), generator.randint(0, size0)) for _ in range(20)]
    days = [generator.randint(30, 700) for _ in range(size1 + size0)]
    years1, years0 = sum(days[:size1]) / 365.25, sum(days[size1:]) / 365.25
    score = compared(table, counts, size1, size0, days, tests=["fisher", "risk_difference", "rate_difference"])
    hybrid = compared(table, counts, size1, size0, interval="newcombe")
    for (n1, n0), cell, newcombe in zip(counts, score, hybrid, strict=True):
        p_value = fisher_exact([[n1, size1 - n1], [n0, size0 - n0]]).pvalue
        assert cell["p_value"] == (pytest.approx(p_value, rel=1e-9) if n1 + n0 else None)
        assert limits(cell) == pytest.approx(score_limits(n1, size1, n0, size0, poisson=False), abs=1e-6)
        assert cell["rate_diff"] == pytest.approx(100 * (n1 / years1 - n0 / years0))
        assert limits(cell, "rate_diff") == pytest.approx(score_limits(n1, years1, n0, years0, poisson=True), abs=1e-6)
        p1, p0 = n1 / size1, n0 / size0
        (low1, high1), (low0, high0) = (
            binomtest(*c).proportion_ci(method="wilson") for c in ((n1, size1), (n0, size0))
        )
        wilson = (p1 - p0 - math.hypot(p1 - low1, high0 - p0), p1 - p0 + math.hypot(high1 - p1, p0 - low0))
        assert limits(newcombe) == pytest.approx(wilson, abs=1e-12)


@pytest.mark.parametrize(("size", "text"), [(16, "-6.3"), (2500, "0.0")])
def test_negative_halves_and_no_minus_zero(table, size, text):
    assert compared(table, [(0, 1)], size, size)[0]["risk_diff_text"] == text


def test_sorting_on_one_arm_or_on_the_difference(table):
    events = [(f"S{i}", "Rash") for i in (1, 2, 3)] + [(f"S{i}", "Cough") for i in (1, 2, 11, 12, 13, 14)]

    def run(sort, **compare):
        return table("A" * 10 + "P" * 10, events, TERMS, levels=f"AEDECOD@{sort}", compare={"control": "P", **compare})

    assert labels(run("freq=Total")) == ["Cough", "Rash"]
    assert labels(run("freq=A")) == ["Rash", "Cough"]
    assert column(run("difference"), "A", "risk_diff_text")[1:] == [("Rash", "30.0"), ("Cough", "-20.0")]
    assert labels(run("alpha", threshold="0.29")) == ["Rash"]
    assert labels(run("alpha", threshold="0.3")) == []


def test_only_columns_without_the_control_are_compared(table):
    result = table("PAB", [("S2", "Rash")], TERMS, total={"Active": ["A", "B"], "All": "all"}, compare="P")
    assert {c["column_label"]: c["risk_diff"] for c in cells(result, depth=1)} == {
        **{"A": 100, "B": 0, "Active": 50},
        **{"P": None, "All": None},
    }


def test_time_at_risk_ends_at_the_first_event(table):
    events = [("S1", "Rash", 100), ("S1", "Rash", 200), ("S1", "Itch", 400), ("S2", "Itch", 50)]

    def rates(**settings):
        options = {"levels": "AEDECOD", "rates": {"exposure": "DAYS", **settings}}
        result = table("AA", events, f"{TERMS} ASTDY", {"DAYS": [365, 365.5]}, **options)
        return {cell["label"]: cell["rate"] for cell in cells(result, depth=1)}

    assert rates() == pytest.approx({"Rash": 50, "Itch": 100})
    assert rates(count="events") == pytest.approx({"Rash": 100, "Itch": 100})
    assert rates(onset="ASTDY") == pytest.approx({"Rash": 36525 / (100 + 365.5), "Itch": 2 * 36525 / (365 + 50)})


def test_closed_form_limits_of_a_rate_difference(table):
    """9 subjects in 10 years against 4 in 20. An arm's own score limits solve (x - m)^2 = z^2 m for the mean m."""
    wald, hybrid = (
        limits(compared(table, [(9, 4)], 10, 20, [365.25] * 30, tests="rate_difference", interval=name)[0], "rate_diff")
        for name in ("wald", "newcombe")
    )
    margin = Z * math.sqrt(9 / 100 + 4 / 400)
    assert wald == pytest.approx((0.7 - margin, 0.7 + margin))

    def distance(x, years, end):
        return abs(brentq(lambda mean: (x - mean) ** 2 - Z**2 * mean, x, end) - x) / years

    below, above = (
        math.hypot(distance(9, 10, 0), distance(4, 20, 99)),
        math.hypot(distance(9, 10, 99), distance(4, 20, 0)),
    )
    assert hybrid == pytest.approx((0.7 - below, 0.7 + above))


def test_a_rate_that_is_exactly_a_half_rounds_up(table):
    # One subject in 80 years is 1.25 in 100 years; in 1,600 years it is 0.0625.
    for years, decimals, text in ((80, 1, "1.3"), (1600, 3, "0.063")):
        exposure = {"DAYS": [365.25 * years]}
        result = table("A", [("S1", "X", "Y")], subjects=exposure, rates={"exposure": "DAYS"}, decimals=decimals)
        assert {cell["rate_text"] for cell in cells(result)} == {text}


@pytest.mark.parametrize(
    ("value", "text"), [(1.25, "1.3"), (-1.25, "-1.3"), (0.35, "0.4"), (2.3 - 2.25, "0.1"), (-0.04, "0.0")]
)
def test_a_limit_that_is_a_half_rounds_away_from_zero_in_sql_and_in_python(value, text):
    rounding = macros("core/rounding.sql")
    sql = rounding.units_text(rounding.number_units(f"CAST({value!r} AS DOUBLE)", 1), 1)
    assert duckdb.sql(f"SELECT {sql}").fetchall() == [(text,)]
    assert number_text(value, 1) == text
