"""Every entry of ../shared/reference: R's survival, cmprsk and riskRegression."""

import json

import numpy as np
import pytest
from tests.support.outside import shared
from tests.support.survival import column, matrix, one, spec_for

import trialsql

pytestmark = pytest.mark.slow

SETUPS = {
    "bmt": {
        "time": "T",
        "group": "Group",
        "define": {
            "stratum": "WaitTime > 200",
            "aml_low": '"Group" = 2',
            "aml_high": '"Group" = 3',
            "log_wait": "ln(WaitTime)",
        },
    },
    "melanoma": {"group": "ulcer", "define": {"stratum": "sex"}},
    "mgus2": {
        "group": "band",
        "define": {"stratum": "male", "band": "CASE WHEN mspike < 1 THEN 1 WHEN mspike < 1.5 THEN 2 ELSE 3 END"},
    },
    "heart": {"time": "stop", "start": "start", "status": {"var": "event", "event": 1}},
}
each_study = pytest.mark.parametrize("study", ["bmt", "melanoma", "mgus2"])
each_cause = pytest.mark.parametrize("cause", [1, 2])


def close(found, expected):
    np.testing.assert_allclose(np.array(found, float), expected, rtol=1e-6, atol=1e-15)


def reference(study):
    return json.loads(shared(f"reference/{study}.json").read_text(encoding="utf-8"))


def run(study, event=1, **keys):
    keys = {"status": {"var": "status", "event": event}, "tolerance": 1e-20, **SETUPS[study], **keys}
    return trialsql.run(spec_for(shared(f"reference/{study}.csv"), **keys))


def profiles(known):
    return [dict(zip(known["terms"], values, strict=True)) for values in known["new"]]


def check_fit(result, model, entry):
    close(column(result, "coefficients", "estimate"), entry["coef"])
    close(column(result, "coefficients", "se"), np.sqrt(np.diag(entry["cov"])))
    close(matrix(result, model), entry["cov"])
    close([one(result, "fits")[key] for key in ("loglik_null", "loglik")], [entry["loglik_null"], entry["loglik"]])
    if model == "fine_gray":
        close(matrix(result, model, "model_based"), entry["inverse_information"])
        return
    statistics = [2 * (entry["loglik"] - entry["loglik_null"]), entry["score_test"], entry["wald_test"]]
    close(column(result, "tests", "chisq")[-3:], statistics)
    assert (one(result, "summary")["total"], one(result, "summary")["event"]) == (entry["n"], entry["events"])


def check_test(result, model, entry):
    close(
        [one(result, "tests", model=model)[key] for key in ("chisq", "df", "p_value")],
        [entry[k] for k in ("chisq", "df", "p")],
    )


@each_study
def test_kaplan_meier(study):
    curves = reference(study)["results"]["km"]["curves"]
    result = run(study, [1, 2], analyses="km", times=curves[0]["time"])
    for curve in curves:
        assert column(result, "at_risk", "at_risk", curve=curve["group"]) == curve["n_risk"]
        for ours, theirs in {"estimate": "surv", "se": "greenwood_se", "lower": "lower95", "upper": "upper95"}.items():
            close(column(result, "estimates", ours, curve=curve["group"]), curve[theirs])


@each_study
@pytest.mark.parametrize("strata", [[], ["stratum"]])
def test_logrank(study, strata):
    entry = reference(study)["results"]["logrank_stratified" if strata else "logrank"]
    result = run(study, [1, 2], analyses="logrank", strata=strata)
    check_test(result, "logrank", entry)
    assert column(result, "expected", "observed") == entry["observed"]
    close(column(result, "expected", "expected"), entry["expected"])
    close(matrix(result, "logrank"), entry["var"])


@each_study
@each_cause
@pytest.mark.parametrize("strata", [[], ["stratum"]])
def test_incidence_and_gray(study, cause, strata):
    known = reference(study)["results"]
    curves = [curve for curve in known["cif"]["curves"] if curve["cause"] == cause]
    result = run(study, cause, analyses=["cif", "gray"], times=curves[0]["time"], strata=strata)
    for curve in curves:
        close(column(result, "estimates", "estimate", curve=curve["group"]), curve["cif"])
        close(np.square(column(result, "estimates", "se", curve=curve["group"])), curve["var"])
    check_test(result, "gray", known["gray_stratified" if strata else "gray"]["tests"][cause - 1])


@each_study
@pytest.mark.parametrize("ties", ["breslow", "efron"])
@pytest.mark.parametrize(("name", "cause", "strata"), [("1", 1, []), ("2", 2, []), ("1_stratified", 1, ["stratum"])])
def test_cox(study, ties, name, cause, strata):
    entry = reference(study)["results"][f"cox_cause{name}_{ties}"]
    check_fit(run(study, cause, analyses="cox", covariates=entry["terms"], ties=ties, strata=strata), "cox", entry)


@pytest.mark.parametrize("ties", ["breslow", "efron"])
@pytest.mark.parametrize(
    ("name", "keys"), [("", {}), ("_robust", {"cluster": "id"}), ("_stratified", {"strata": "surgery"})]
)
def test_cox_on_intervals(ties, name, keys):
    entry = reference("heart")["results"][f"cox{name}_{ties}"]
    check_fit(run("heart", covariates=entry["terms"], ties=ties, **keys), "cox", entry)


@each_study
@each_cause
def test_fine_gray(study, cause):
    known = reference(study)
    entry = known["results"][f"fine_gray_cause{cause}"]
    result = run(
        study, cause, analyses="fine_gray", covariates=entry["terms"], predict=profiles(known), times=entry["time"]
    )
    check_fit(result, "fine_gray", entry)
    close(column(result, "estimates", "estimate"), np.ravel(entry["predicted_cif"]))


@each_study
def test_fine_gray_with_censoring_by_group(study):
    entry = reference(study)["results"]["fine_gray_cause1_censoring_by_group"]
    result = run(study, analyses="fine_gray", covariates=entry["terms"], censoring_by=SETUPS[study]["group"])
    check_fit(result, "fine_gray", entry)


@each_study
def test_fine_gray_with_a_time_term(study):
    known = reference(study)
    entry = known["results"]["fine_gray_cause1_time_interaction"]
    term = {"var": entry["call"].split('"')[1], "function": "ln(t)"}
    check_fit(run(study, analyses="fine_gray", covariates=known["terms"], time_terms=term), "fine_gray", entry)


@each_study
@pytest.mark.parametrize("overall", ["product_limit", "exponential"])
def test_incidence_from_cox_models(study, overall):
    known = reference(study)
    entry = known["results"][f"cif_from_cox_{overall}"]
    keys = {"covariates": known["terms"], "predict": profiles(known), "times": entry["time"]}
    result = run(study, analyses="cox", overall_survival=overall, **keys)
    close(column(result, "estimates", "estimate"), np.ravel(entry["predicted_cif"]))
    close(column(result, "estimates", "se"), np.ravel(entry["se"]))
