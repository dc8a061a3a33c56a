"""Options, alone and together, against brute force on small tied data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats
from tests.support import survival_oracle as oracle
from tests.support.survival import analyse, column, matrix, one, rows, trial

from trialsql.models.distributions import chi_square_tail

pytestmark = pytest.mark.slow

TIGHT = {"covariates": ["x", "z"], "tolerance": 1e-20}
TIME_TERM = {"time_terms": {"var": "z", "function": "ln(t)"}}


def design_of(data, timed):
    return lambda time: [data["x"], data["z"], *([data["z"] * np.log(time)] if timed else [])]


def cox_case(folder, elaborate, **keys):
    """Plain, or with strata, late entry and a time term all at once."""
    data = trial(3, 36 if elaborate else 22, days=9)
    if elaborate:
        data["entry"] = np.where(np.arange(36) % 3, 0, np.floor(data["time"] / 2))
        keys |= {"strata": "site", "start": "entry", **TIME_TERM}
    result = analyse(folder, data, analyses="cox", **TIGHT, **keys)
    sets = list(oracle.risk_sets(data, design_of(data, elaborate), keys.get("strata")))
    assert max(fails.sum() for _, _, fails in sets) > 2
    return data, sets, result, np.array(column(result, "coefficients", "estimate"))


@pytest.mark.parametrize("elaborate", [False, True])
@pytest.mark.parametrize("ties", ["breslow", "efron", "discrete", "exact"])
def test_cox_likelihoods(tmp_path, ties, elaborate):
    _, sets, result, beta = cox_case(tmp_path, elaborate, ties=ties)

    def loglik(beta):
        return oracle.cox_loglik(sets, beta, ties)

    assert_allclose(oracle.gradient(loglik, beta), 0, atol=1e-8)
    assert_allclose([one(result, "fits")[key] for key in ("loglik_null", "loglik")], [loglik(0 * beta), loglik(beta)])
    assert_allclose(matrix(result, "cox"), np.linalg.inv(oracle.information(loglik, beta)), rtol=1e-6)


@pytest.mark.parametrize("ties", ["discrete", "exact"])
def test_hundreds_of_ties(tmp_path, ties):
    """One 2 x 2 table: 150 of 400 treated and 90 of 500 controls fail on one day."""
    data = {"time": [1] * 900, "status": [1] * 150 + [0] * 250 + [1] * 90 + [0] * 410, "z": [1] * 400 + [0] * 500}
    result = analyse(tmp_path, data, analyses="cox", covariates="z", ties=ties, tolerance=1e-20)

    def loglik(beta):
        if ties == "discrete":
            arrangements = np.log(special.comb(400, 150)) + np.log(special.comb(500, 90))
            return stats.nchypergeom_fisher.logpmf(150, 900, 400, 240, np.exp(beta)) - arrangements

        def integrand(t):
            rate = t / (250 * np.exp(beta) + 410)
            return np.exp(500 + 150 * np.log(-np.expm1(-rate * np.exp(beta))) + 90 * np.log(-np.expm1(-rate)) - t)

        return np.log(integrate.quad(integrand, 50, 500, epsabs=0, epsrel=1e-12, points=[200])[0]) - 500

    fitted, step = one(result, "coefficients"), 1e-3
    below, at, above = (loglik(fitted["estimate"] + shift) for shift in (-step, 0, step))
    assert one(result, "fits")["loglik"] == pytest.approx(at, rel=1e-10)
    assert (above - below) / (2 * step) == pytest.approx(0, abs=1e-4)
    assert (2 * at - above - below) / step**2 == pytest.approx(fitted["se"] ** -2, rel=1e-5)


@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_robust_variance_is_the_jackknife_of_the_score(tmp_path, ties):
    data, sets, result, beta = cox_case(tmp_path, True, ties=ties, cluster="family")
    members = data["family"][:, None] == np.unique(data["family"])

    def score(weights):
        return oracle.gradient(lambda beta: oracle.cox_loglik(sets, beta, ties, members @ weights), beta)

    influences = oracle.derivatives(score, np.ones(members.shape[1])) @ matrix(result, "cox", "model_based")
    assert_allclose(matrix(result, "cox"), influences.T @ influences, rtol=1e-6)


@pytest.mark.parametrize(
    ("ties", "firth", "elaborate"), [("breslow", True, False), ("efron", True, True), ("efron", False, False)]
)
def test_firth_and_profile_limits(tmp_path, ties, firth, elaborate):
    _, sets, result, beta = cox_case(tmp_path, elaborate, ties=ties, firth=firth, limits="profile")

    def loglik(beta):
        penalty = np.log(np.linalg.det(oracle.cox_information(sets, beta, ties))) / 2 if firth else 0
        return oracle.cox_loglik(sets, beta, ties) + penalty

    assert_allclose(oracle.gradient(loglik, beta), 0, atol=1e-8)
    for j, ratio in enumerate(rows(result, "hazard_ratios")):
        assert ratio["lower"] < ratio["estimate"] < ratio["upper"]
        for limit in np.log([ratio["lower"], ratio["upper"]]):
            best = optimize.minimize(lambda rest, j=j, at=limit: -loglik(np.insert(rest, j, at)), np.delete(beta, j))
            assert 2 * (loglik(beta) + best.fun) == pytest.approx(stats.chi2.isf(0.05, 1), abs=1e-6)


@pytest.mark.parametrize("days", [None, 12])
def test_fine_gray_with_everything(tmp_path, days):
    data = trial(5, 90, days)
    keys = {"strata": "site", "censoring_by": "region", "cluster": "family", **TIME_TERM}
    result = analyse(tmp_path, data, analyses="fine_gray", **TIGHT, **keys)
    beta = np.array(column(result, "coefficients", "estimate"))
    model = oracle.FineGray(data, design_of(data, True), beta, data["site"], 2 * data["site"] + data["region"])
    influences = (np.unique(data["family"])[:, None] == data["family"]) @ model.residuals @ model.inverse
    assert_allclose(model.score, 0, atol=1e-8)
    assert_allclose(matrix(result, "fine_gray"), influences.T @ influences, rtol=1e-9)


@pytest.mark.parametrize("elaborate", [False, True])
def test_fine_gray_predictions(tmp_path, elaborate):
    data = trial(6, 90, 14)
    keys = {"strata": "site", "censoring_by": "region"} if elaborate else {}
    profile = {"x": 0.5, "z": 1, **({"site": 2} if elaborate else {})}
    result = analyse(tmp_path, data, analyses="fine_gray", predict=profile, **TIGHT, **keys)
    beta = np.array(column(result, "coefficients", "estimate"))
    stratum = data["site"] if elaborate else np.full(90, 2)
    model = oracle.FineGray(data, design_of(data, False), beta, stratum, 2 * stratum + elaborate * data["region"])
    curve = rows(result, "curves")
    assert len(curve) > 10
    expected = [model.prediction(np.array([0.5, 1]), 2, point["time"]) for point in curve]
    assert_allclose([(point["estimate"], point["se"]) for point in curve], expected, rtol=1e-8)


@pytest.mark.parametrize("overall", ["product_limit", "exponential"])
def test_cox_predictions_have_the_jackknife_variance(tmp_path, overall):
    data = trial(7, 80, 12, causes=3)
    keys = {"strata": "site", "overall_survival": overall, "prediction_variance": "jackknife", "times": [2, 5, 9]}
    result = analyse(tmp_path, data, analyses="cox", predict={"x": -0.5, "z": 1, "site": 1}, **TIGHT, **keys)

    def predicted(weights):
        x, profile, is_product = np.c_[data["x"], data["z"]], np.array([-0.5, 1]), overall == "product_limit"
        times, values = oracle.cause_specific_incidence(data, x, profile, weights, is_product, data["site"] == 1)
        return values[np.searchsorted(times, keys["times"], side="right") - 1]

    assert_allclose(column(result, "estimates", "estimate"), predicted(np.ones(80)), rtol=1e-9)
    influences = oracle.derivatives(predicted, np.ones(80))
    assert_allclose(column(result, "estimates", "se"), np.linalg.norm(influences, axis=0), rtol=1e-6)


def test_fine_gray_ignores_a_shift_of_time_even_from_zero(tmp_path):
    data = trial(8, 60, 6)
    later = analyse(tmp_path, data, analyses="fine_gray", **TIGHT)
    from_zero = analyse(tmp_path, data | {"time": data["time"] - 1}, analyses="fine_gray", **TIGHT)
    assert_allclose(matrix(from_zero, "fine_gray"), matrix(later, "fine_gray"), rtol=1e-10)


def test_units_and_origin_of_a_covariate_do_not_matter(tmp_path):
    data = trial(9, 60, 20)
    plain = analyse(tmp_path, data, analyses=["cox", "fine_gray"], **TIGHT)
    moved = analyse(
        tmp_path, data | {"x": 2e9 + 1e4 * data["x"], "z": 1e-7 * data["z"]}, analyses=["cox", "fine_gray"], **TIGHT
    )
    assert_allclose(column(moved, "tests", "chisq"), column(plain, "tests", "chisq"), rtol=1e-7)


@pytest.mark.parametrize("df", [1, 2, 3, 8, 49])
def test_chi_square_tail(df):
    statistics = [0, 1e-9, 0.5, 3.84, 60, 900]
    assert_allclose([chi_square_tail(value, df) for value in statistics], stats.chi2.sf(statistics, df), rtol=1e-10)
