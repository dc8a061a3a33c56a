"""Logistic regression. Expected values are from R's glm, or worked by hand."""

import math

import numpy as np
import pytest
from scipy import optimize, stats
from tests.support.models import LOGISTIC, assert_rounds_to, fit, footnotes, one, printed, responders

pytestmark = pytest.mark.slow

NINE = responders(A=(5, 10), P=(1, 10))


def test_the_odds_ratio_is_of_responding_against_the_control(tmp_path):
    result = fit(tmp_path, NINE, LOGISTIC)
    assert_rounds_to(one(result, "differences"), estimate="9.000", lower="0.809", upper="100.14", p_value="0.0739")
    assert ("Responders, n (%)", "5 (50.0)", "1 (10.0)") in printed(result)
    assert printed(result)[-3:] == [
        ("Odds ratio", "9.00", ""),
        ("95% CI", "(0.81, 100.14)", ""),
        ("p-value", "0.074", ""),
    ]


def test_profile_limits_stand_beside_the_likelihood_ratios_p_value(tmp_path):
    result = fit(tmp_path, NINE, LOGISTIC | {"limits": "profile"})
    # The upper root of the profile is 200.2146. R's confint interpolates, and gives 200.3.
    assert_rounds_to(one(result, "differences"), estimate="9.000", lower="1.060", upper="200.2146", p_value="0.0437")
    assert "from the likelihood ratio" in footnotes(result)


@pytest.mark.parametrize(
    ("arms", "reason"),
    [
        ({"A": (5, 10), "P": (0, 10)}, "quasi-complete separation: no subject is a responder with TRT01A=P"),
        ({"A": (10, 10), "P": (3, 10)}, "every subject is a responder with TRT01A=A"),
        ({"A": (10, 10), "P": (0, 10)}, "completely"),
        ({"A": (0, 10), "P": (0, 10)}, "there is no responder"),
    ],
)
def test_separation_is_not_estimable(tmp_path, arms, reason):
    result = fit(tmp_path, responders(**arms), LOGISTIC)
    assert one(result, "fits")["status"] == "separation"
    assert [one(result, "differences")[name] for name in ("estimate", "upper", "p_value")] == [None] * 3
    assert ("Odds ratio", "NE", "") in printed(result)
    assert "Not estimable" in footnotes(result)
    assert reason in footnotes(result)


def test_separation_by_a_number(tmp_path):
    records = NINE | {"X": [value + place / 21 for place, value in enumerate(NINE["AVAL"])]}
    result = fit(tmp_path, records, LOGISTIC | {"covariates": "X"})
    assert (one(result, "fits")["status"], one(result, "differences")["estimate"]) == ("separation", None)


def test_a_site_without_responders_says_nothing_of_the_arms(tmp_path):
    records = {"ARM": [*NINE["ARM"], *"AAP"], "AVAL": NINE["AVAL"] + [0] * 3, "SITE": [*"x" * 20, *"yyy"]}
    result = fit(tmp_path, records, LOGISTIC | {"covariates": "SITE"})
    assert_rounds_to(one(result, "differences"), estimate="9.000", p_value="0.0739")
    assert one(result, "coefficients", term="SITE=x")["estimate"] is None
    assert "no subject is a responder with SITE=y" in result.warnings[0]


def test_firths_penalty_adds_a_half_to_each_cell_of_a_two_by_two_table(tmp_path):
    result = fit(tmp_path, responders(A=(5, 10), P=(0, 10)), LOGISTIC | {"firth": True, "limits": "profile"})

    def profile(log_ratio):
        def loss(intercept):
            active, placebo = intercept + log_ratio, intercept
            return -(5.5 * active + 0.5 * placebo - 11 * np.logaddexp(0, active) - 11 * np.logaddexp(0, placebo))

        return 2 * optimize.minimize_scalar(loss).fun

    ratio, best = one(result, "differences"), profile(math.log(21))
    assert ratio["estimate"] == pytest.approx(21)
    assert [profile(math.log(ratio[end])) - best for end in ("lower", "upper")] == pytest.approx(
        [3.841459] * 2, abs=1e-5
    )
    assert ratio["p_value"] == pytest.approx(stats.chi2.sf(profile(0) - best, 1))


@pytest.mark.parametrize(
    ("fate", "subjects", "responding"), [("exclude", 10, 5), ("non_response", 12, 5), ("as_written", 12, 7)]
)
def test_a_missing_number_is_no_responder_for_being_less_than_any_other(tmp_path, fate, subjects, responding):
    records = {"ARM": [*NINE["ARM"], "A", "A"], "CHG": [-5 * value for value in NINE["AVAL"]] + [None, None]}
    counts = one(
        fit(tmp_path, records, LOGISTIC | {"response": "CHG <= -4", "missing_response": fate}), "model_counts", arm="A"
    )
    assert (counts["subjects"], counts["responders"], counts["left_out"]) == (subjects, responding, 12 - subjects)


@pytest.mark.parametrize(("no", "subjects"), [(None, 11), ("N", 10)])
def test_a_blank_flag_means_no_only_if_nothing_else_does(tmp_path, no, subjects):
    records = {"ARM": [*NINE["ARM"], "A"], "CRIT1FL": ["Y" if value else no for value in NINE["AVAL"]] + [None]}
    result = fit(tmp_path, records, LOGISTIC | {"response": "CRIT1FL = 'Y'"})
    assert one(result, "model_counts", arm="A")["subjects"] == subjects


def test_the_sql_file_has_the_sums_once(tmp_path):
    assert fit(tmp_path, NINE, LOGISTIC | {"limits": "profile"}).sql.count(" AS loglik") == 1


def test_an_outlying_covariate_does_not_stop_the_search(tmp_path):
    """A subject whose response is all but certain adds nothing to the likelihood."""
    records = NINE | {"CRP": [5, 3, 4, 2, 5, 2, 1, 3, 1, 2, 4, 1, 2, 5, 3, 1, 2, 1, 3, 2]}
    outlier = {"ARM": "P", "AVAL": 1, "CRP": 5000}
    model = LOGISTIC | {"covariates": "CRP", "limits": "profile"}
    more = {name: [*values, outlier[name]] for name, values in records.items()}
    plain, found = (one(fit(tmp_path, each, model), "differences") for each in (records, more))
    for name in ("estimate", "lower", "upper", "p_value"):
        assert found[name] == pytest.approx(plain[name], rel=1e-3)


def test_profile_limits_by_halving_are_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr("trialsql.models.logistic.profile_limit", lambda *_, **__: None)
    ratio = one(fit(tmp_path, NINE, LOGISTIC | {"limits": "profile"}), "differences")
    assert_rounds_to(ratio, lower="1.060", upper="200.21")


def test_firths_likelihood_ratio_holds_a_pair_of_arms_that_leaves_out_the_reference(tmp_path):
    arms = {"P": (2, 9), "A": (10, 10), "B": (0, 4)}
    result = fit(tmp_path, responders(**arms), LOGISTIC | {"firth": True, "limits": "profile", "pairs": "all"})

    # With a term for each arm, the penalty adds half a responder and half a non-responder to each.
    def greatest(responded, others):
        return sum(n * math.log(n / (responded + others)) for n in (responded, others))

    ratio = 2 * (greatest(10.5, 0.5) + greatest(0.5, 4.5) - greatest(11, 5))
    assert one(result, "differences", arm="B", versus="A")["p_value"] == pytest.approx(stats.chi2.sf(ratio, 1))


def test_an_infinite_value_is_missing_and_makes_no_responder(tmp_path):
    records = {"ARM": [*NINE["ARM"], "P"], "AVAL": [*map(float, NINE["AVAL"]), math.inf]}
    result = fit(tmp_path, records, LOGISTIC | {"response": "AVAL > 0"})
    assert_rounds_to(one(result, "differences"), estimate="9.000")
