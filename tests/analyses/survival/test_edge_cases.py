"""Tiny data whose answers can be worked out by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from tests.support.survival import analyse, column, one, rows, trial

pytestmark = pytest.mark.slow

EVERYTHING = ["km", "logrank", "cif", "gray", "cox", "fine_gray"]
ONE_EVENT = {"time": [1, 2], "status": [1, 0], "z": [1, 0]}


def page(result, folder):
    result.write(folder / "out", ["html"])
    return (folder / "out/t.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("ties", "ratio"), [("breslow", 2), ("efron", 2.1602), ("exact", 2.2572), ("discrete", 2.4495)]
)
def test_each_method_for_ties_gives_its_own_hazard_ratio(tmp_path, ties, ratio):
    data = {"time": [1, 1, 2, 2, 2, 2], "status": [1, 1, 0, 0, 0, 0], "z": [1, 0, 1, 0, 0, 0]}
    result = analyse(tmp_path, data, analyses="cox", covariates="z", ties=ties, tolerance=1e-16)
    assert one(result, "hazard_ratios")["estimate"] == approx(ratio, abs=5e-5)
    assert f"Ties: {ties.title()}" in page(result, tmp_path)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-8, 0])
def test_a_monotone_likelihood_is_noticed(tmp_path, tolerance):
    result = analyse(tmp_path, ONE_EVENT, analyses=["cox", "fine_gray"], covariates="z", tolerance=tolerance)
    assert column(result, "fits", "status") == ["monotone likelihood"] * 2
    assert column(result, "hazard_ratios", "estimate") == column(result, "coefficients", "estimate") == [None, None]
    assert column(result, "tests", "chisq", effect="z") == [None, None]
    # The likelihood rises from 1/2 to 1, and the score 1/2 has the variance 1/4.
    assert column(result, "tests", "chisq", model="cox")[1:3] == approx([2 * math.log(2), 1])


def test_the_report_says_not_estimable(tmp_path):
    assert "z not estimable: the likelihood is monotone" in page(analyse(tmp_path, ONE_EVENT, covariates="z"), tmp_path)


def test_firths_penalty_gives_a_finite_ratio(tmp_path):
    ratio = one(analyse(tmp_path, ONE_EVENT, covariates="z", firth=True, limits="profile"), "hazard_ratios")
    assert ratio["estimate"] == approx(3, rel=1e-8)
    for limit in (ratio["lower"], ratio["upper"]):
        # The penalised likelihood is r^1.5 / (1 + r)^2.
        assert 2 * math.log(3**1.5 / 16 / (limit**1.5 / (1 + limit) ** 2)) == approx(3.841458821)


@pytest.mark.parametrize(("reference", "ties"), [("A", "breslow"), ("C", "efron"), ("C", "discrete")])
def test_an_arm_without_events_leaves_the_other_ratios(tmp_path, reference, ties):
    data = trial(1, 60, 20) | {"arm": np.tile(["A", "B", "C"], 20)}
    data["status"][data["arm"] == "C"] = 0
    keys = {"analyses": "cox", "covariates": ["arm", "x"], "ties": ties, "tolerance": 1e-18}
    result = analyse(tmp_path, data, **keys, **{"class": {"arm": {"ref": reference}}})
    without = analyse(tmp_path, data, where_sql="arm <> 'C'", **keys)
    for wanted in ({"level": "A", "versus": "B"}, {"effect": "x"}):
        for name in ("estimate", "upper"):
            assert column(result, "hazard_ratios", name, **wanted) == approx(
                column(without, "hazard_ratios", name, **wanted)
            )
    assert column(result, "hazard_ratios", "upper", level="C") == [None, None]
    assert one(result, "tests", effect="arm")["chisq"] is None


def test_a_rare_level_without_events_is_noticed_among_many_subjects(tmp_path):
    """The likelihood is so large that SAS's criterion is met while the coefficient still looks modest."""
    data = trial(2, 50_000, 30) | {"rare": 1.0 * (np.arange(50_000) < 3)}
    data["status"][:3] = 0
    result = analyse(tmp_path, data, analyses="cox", covariates=["x", "rare"])
    assert [estimate is None for estimate in column(result, "coefficients", "estimate")] == [False, True]


def test_a_covariate_that_orders_the_events(tmp_path):
    data = {"time": list(range(1, 21)), "status": [1] * 20, "x": [-(k**1.5) for k in range(20)]}
    result = analyse(tmp_path, data, analyses="cox", covariates="x")
    assert one(result, "hazard_ratios")["estimate"] is None
    assert "not estimable" in result.warnings[0]


def test_a_level_that_is_never_at_risk_of_an_event(tmp_path):
    data = {"time": [0.5, 1, 1, 2, 2, 2, 2], "status": [0, 1, 1, 0, 0, 0, 0], "arm": list("CABABBB")}
    result = analyse(tmp_path, data, group="arm", tolerance=1e-18)
    assert one(result, "hazard_ratios", level="A", versus="B")["estimate"] == approx(2)
    assert column(result, "hazard_ratios", "estimate", level="C") == [None, None]
    assert one(result, "tests", model="logrank")["df"] == 1


def test_no_convergence(tmp_path):
    result = analyse(tmp_path, trial(1, 60), analyses="cox", covariates="x", max_iterations=1)
    assert (one(result, "fits")["status"], one(result, "hazard_ratios")["estimate"]) == ("no convergence", None)


@pytest.mark.parametrize("keys", [{"cnsr": "CNSR"}, {"status": {"cnsr": "CNSR"}}])
def test_cnsr_tells_events_from_censoring(tmp_path, keys):
    result = analyse(tmp_path, {"AVAL": [5, 6, 7, 8], "CNSR": [0, 2, 1, 0]}, time=None, times=[5, 7, 8, 9], **keys)
    assert one(result, "summary")["event"] == 2
    assert column(result, "estimates", "estimate") == approx([0.75, 0.75, 0, 0])


@pytest.mark.parametrize(("event", "incidence"), [(1, 2 / 3), (2, 1 / 3)])
def test_nobody_censored(tmp_path, event, incidence):
    result = analyse(
        tmp_path, {"time": [1, 2, 3], "status": [1, 2, 1]}, status={"var": "status", "event": event}, times=[3, 4]
    )
    assert column(result, "estimates", "estimate", model="cif") == approx([incidence] * 2)


def test_everybody_censored(tmp_path):
    data = {"time": [1, 2, 3], "status": [0, 0, 0], "arm": ["A", "B", "A"]}
    result = analyse(tmp_path, data, group="arm", analyses=EVERYTHING, times=2, predict={"arm": "A"})
    assert set(column(result, "curves", "estimate", model="cif")) == {0}
    assert set(column(result, "curves", "estimate", model="km")) == {1}
    assert set(column(result, "tests", "chisq")) == set(column(result, "hazard_ratios", "estimate")) == {None}
    assert "not estimable" in page(result, tmp_path)


def test_a_curve_that_ends_flat_at_a_half(tmp_path):
    result = analyse(tmp_path, {"time": [1, 2, 3, 4], "status": [1, 1, 0, 0]}, times=[4, 5])
    assert column(result, "quartiles", "estimate") == [1.5, None, None]
    assert column(result, "estimates", "estimate") == [approx(0.5), None]


def test_quartiles_of_the_remission_trial(tmp_path):
    """Freireich's 6-MP trial (1963). The limits are those of R's quantile.survfit with conf.type = "log-log"."""
    placebo = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]
    relapses, censored = [6, 6, 6, 7, 10, 13, 16, 22, 23], [6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35]
    data = {"time": placebo + relapses + censored, "status": [1] * 30 + [0] * 12, "arm": ["P"] * 21 + ["6-MP"] * 21}
    found = [
        (row["estimate"], row["lower"], row["upper"]) for row in rows(analyse(tmp_path, data, group="arm"), "quartiles")
    ]
    assert found == [(13, 6, 22), (23, 13, None), (None, 23, None), (4, 1, 5), (8, 4, 11), (12, 8, 22)]


@pytest.mark.parametrize(
    ("conftype", "limit"),
    [
        ("linear", lambda z: 1 / 2 + z / 4),
        ("log", lambda z: math.exp(z / 2) / 2),
        ("loglog", lambda z: 0.5 ** math.exp(-z / (2 * math.log(2)))),
    ],
)
def test_scales_of_the_limits(tmp_path, conftype, limit):
    """S = 1/2 with standard error 1/4."""
    result = analyse(tmp_path, {"time": [0, 0, 3, 4], "status": [1, 1, 0, 0]}, times=0, alpha=0.2, conftype=conftype)
    assert (one(result, "estimates")["lower"], one(result, "estimates")["upper"]) == approx(
        (limit(-1.2815516), limit(1.2815516))
    )


def test_kaplan_meier_says_that_it_censors_competing_events(tmp_path):
    result = analyse(tmp_path, {"time": [1, 2, 3], "status": [2, 1, 0]}, analyses=["km", "cif"], times=2)
    assert column(result, "estimates", "estimate") == approx([1 / 2, 1 / 3])
    assert "overstates" in result.warnings[0]
    assert "overstates" in page(result, tmp_path)


@pytest.mark.parametrize(("size", "exposed"), [(1000, 10), (100_000, 2)])
def test_a_first_step_far_past_a_large_finite_ratio(tmp_path, size, exposed):
    """The few exposed fail first, but for one other subject just before the last of them."""
    z = np.r_[np.ones(exposed - 1), 0, 1, np.zeros(size - exposed - 1)]
    time = np.minimum(np.arange(size), exposed + 1)
    result = analyse(tmp_path, {"time": time, "status": 1 * (time <= exposed), "z": z}, covariates="z", analyses="cox")
    ratio = one(result, "hazard_ratios")["estimate"]
    at_risk = [(z[k:].sum(), size - k - z[k:].sum()) for k in range(exposed + 1)]
    assert sum(ratio * ones / (ratio * ones + zeros) for ones, zeros in at_risk) == approx(exposed, abs=1e-3)


def test_firth_with_one_event_and_several_terms(tmp_path):
    """With one event among k levels of equal size, the penalty adds half an event to each: 1.5 against 0.5."""
    data = {"time": [1] * 5, "status": [1, 0, 0, 0, 0], "arm": list("ABCDE")}
    result = analyse(tmp_path, data, analyses="cox", group="arm", firth=True)
    assert column(result, "hazard_ratios", "estimate", versus="E") == approx([3, 1, 1, 1])
