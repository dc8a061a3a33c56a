"""Repeated measures. Expected values are from R's mmrm, from exact tests, or from the formulas on whole matrices."""

import numpy as np
import pytest
from scipy import optimize, stats
from tests.support.models import MMRM, THREE_VISITS, assert_rounds_to, fit, footnotes, one, printed

pytestmark = pytest.mark.slow


def long(values, **further):
    """A matrix with a row for each subject as records. Further columns have its shape."""
    subject, visit = np.indices(np.shape(values))
    columns = {"USUBJID": subject.astype(str), "AVISIT": visit + 1, "CHG": values, **further}
    seen = ~np.isnan(values)
    return {name: np.broadcast_to(column, seen.shape)[seen].tolist() for name, column in columns.items()}


def test_kenward_roger_reduces_to_the_paired_t_test(tmp_path):
    pairs = np.array([(1, 2), (3, 6), (2, 3), (5, 9), (4, 5)], float)
    result = fit(tmp_path, long(pairs), MMRM | {"covariates": [], "reference": {"AVISIT": 1}})
    change = one(result, "coefficients", term="AVISIT=2")
    assert_rounds_to(change, estimate="2.00000", se="0.63246", df="4.0000", p_value="0.0341")


def test_kenward_roger_reduces_to_hotellings_test(tmp_path):
    values = np.random.default_rng(1).normal(size=(9, 4)) + np.arange(4)
    changes = np.diff(values)
    t_square = 9 * changes.mean(0) @ np.linalg.solve(np.cov(changes.T), changes.mean(0))
    test = one(fit(tmp_path, long(values), MMRM | {"covariates": []}), "effects", effect="AVISIT")
    assert (test["statistic"], test["df_denominator"]) == pytest.approx((t_square * 6 / (3 * 8), 6))


def test_the_last_visit_is_not_the_average_and_covariates_are_at_the_mean_of_the_records(tmp_path):
    result = fit(tmp_path, THREE_VISITS, MMRM)
    assert -2 * one(result, "fits")["loglik"] == pytest.approx(110.0333, abs=5e-5)
    last = one(result, "differences", visit="Week 12")
    assert_rounds_to(last, estimate="-5.0252", df="9.54", p_value="0.0110")
    # R and SAS stop their searches at different points.
    assert last["se"] == pytest.approx(1.5964, abs=1e-4)
    assert_rounds_to(one(result, "lsmeans", visit="Week 12", arm="P"), estimate="-0.0545")
    assert_rounds_to(one(result, "lsmeans", visit="Week 12", arm="A"), estimate="-5.0797")
    assert_rounds_to(one(result, "differences", visit=None), estimate="-3.2581")
    assert [label for label, *_ in printed(result) if label.startswith("Week")] == ["Week 2", "Week 4", "Week 12"]
    assert printed(result)[-7] == ("Subjects in the model", "5", "5")
    assert "unstructured, by REML" in footnotes(result)
    assert "3 records are left out" in footnotes(result)


def test_satterthwaite_leaves_the_standard_error_as_it_is(tmp_path):
    result = fit(tmp_path, THREE_VISITS, MMRM | {"df": "satterthwaite", "show_visits": ["Week 12", "average"]})
    assert one(result, "differences", visit="Week 12")["se"] == pytest.approx(1.5870, abs=1e-4)
    assert [label for label, *_ in printed(result) if "Week" in label or "Average" in label] == [
        "Week 12",
        "Average over visits",
    ]


def test_a_visit_under_by_prints_the_one_model_beside_each_visits_statistics(tmp_path):
    records = THREE_VISITS | {"AVISITN": [int(visit[5:]) for visit in THREE_VISITS["AVISIT"]]}
    result = fit(tmp_path, records, MMRM | {"show": "lsmeans"}, by="AVISIT", variables={"var": "CHG", "stats": "n"})
    assert_rounds_to(one(result, "differences", by1="Week 12"), estimate="-5.0252")
    assert [label for label, *_ in printed(result)][-4:] == ["Week 12", "CHG", "n", "LS mean (SE)"]
    assert printed(result)[-1][1].startswith("-5.1 ")


def test_the_average_does_not_print_under_the_last_visit(tmp_path):
    result = fit(tmp_path, THREE_VISITS, MMRM | {"show": "lsmeans", "show_visits": ["Week 12", "average"]}, by="AVISIT")
    assert [label for label, *_ in printed(result)] == [
        "Week 12",
        "LS mean (SE)",
        "Average over visits",
        "LS mean (SE)",
    ]


def test_a_group_with_one_visit_says_so(tmp_path):
    assert "Only one visit" in fit(tmp_path, THREE_VISITS, MMRM, where="AVISIT = 'Week 2'").warnings[0]


def test_visits_are_in_order_of_their_numbers(tmp_path):
    model = MMRM | {"covariance": "AR(1)"}
    lettered = [{"Week 2": "a", "Week 4": "b", "Week 12": "c"}[visit] for visit in THREE_VISITS["AVISIT"]]
    numbered = THREE_VISITS | {"AVISIT": lettered, "AVISITN": list(map(ord, lettered))}
    likelihoods = [one(fit(tmp_path, records, model), "fits")["loglik"] for records in (THREE_VISITS, numbered)]
    assert likelihoods[0] == pytest.approx(likelihoods[1])


def test_a_structure_that_fails_is_replaced_only_by_one_that_the_spec_lists(tmp_path):
    values = np.random.default_rng(2).normal(size=(20, 3))
    values[:10, 0] = values[10:, 2] = np.nan
    alone = fit(tmp_path, long(values), MMRM | {"covariates": []})
    assert one(alone, "fits")["status"] == "no convergence"
    assert set(alone.tables["lsmeans"]["estimate"].to_pylist()) == {None}
    assert "Not estimable: with unstructured covariance the records do not determine" in footnotes(alone)
    listed = fit(tmp_path, long(values), MMRM | {"covariates": [], "covariance": ["un", "toep", "ar1", "cs"]})
    assert (one(listed, "fits")["status"], one(listed, "fits")["covariance"]) == ("converged", "ar1")
    assert "The covariance is first-order autoregressive, since with unstructured" in listed.warnings[0]


@pytest.mark.parametrize("subjects", [3, 30])
def test_an_unbounded_likelihood_is_not_estimable(tmp_path, subjects):
    """Three subjects cannot determine four visits' covariances, and a change at baseline is always 0."""
    values = np.random.default_rng(4).normal(size=(subjects, 4))
    values[:, 0] *= subjects == 3
    result = fit(tmp_path, long(values), MMRM | {"covariates": []})
    assert one(result, "fits")["status"] == "no convergence"
    assert set(result.tables["lsmeans"]["se"].to_pylist()) == {None}


def test_covariates_that_vary_by_visit_agree_with_the_likelihood_of_the_whole_matrix(tmp_path):
    random = np.random.default_rng(5)
    x, rescue, arm = random.normal(size=(80, 3)), random.random((80, 3)) < 0.1, np.arange(80)[:, None] % 2
    values = random.normal(size=(80, 3)) + random.normal(size=(80, 1)) + x
    values[random.random((80, 3)) < 0.1] = np.nan
    records = long(values, X=x, RESCUE=np.where(rescue, "Y", "N"), ARM=np.where(arm, "A", "P"))
    result = fit(tmp_path, records, MMRM | {"covariates": ["X", "RESCUE"], "covariance": "ar1", "df": "satterthwaite"})
    subject, visit = np.nonzero(~np.isnan(values))
    visits, y = np.eye(3)[visit], values[subject, visit]
    design = np.column_stack([visits * arm[subject], visits, x[subject, visit], rescue[subject, visit]])

    def restricted(theta):
        variance = theta[0] * theta[1] ** np.abs(visit[:, None] - visit) * (subject[:, None] == subject)
        information = design.T @ np.linalg.solve(variance, design)
        beta = np.linalg.solve(information, design.T @ np.linalg.solve(variance, y))
        loglik = stats.multivariate_normal.logpdf(y, design @ beta, variance)
        return (
            loglik - np.linalg.slogdet(information / (2 * np.pi))[1] / 2,
            beta[2],
            np.linalg.inv(information)[2, 2] ** 0.5,
        )

    best = optimize.minimize(lambda theta: -restricted(theta)[0], [2, 0.5], bounds=[(0.5, 5), (0, 0.9)])
    last = one(result, "differences", visit="3")
    assert (one(result, "fits")["loglik"], last["estimate"], last["se"]) == pytest.approx(restricted(best.x), rel=1e-4)
