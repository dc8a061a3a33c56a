"""SAS's GLM, MIXED and LOGISTIC, as the CAMIS project and the R package mmrm publish their output."""

import math
import re

import pytest
from tests.support.models import assert_as_listed, assert_rounds_to, fit, glm_line, in_sas_terms, one, reference_data

CAMIS, MIXED = "reference/camis/sas_results.json", "reference/mmrm/sas_results.json"
GAIN = {"method": "logistic", "response": "wt_loss > 0", "covariates": ["age", "sex", "ph_ecog", "meal_cal"]}


def test_three_types_of_sums_of_squares_in_unbalanced_data(tmp_path):
    records = reference_data("camis/sas_disease")
    model = {"method": "ancova", "response": "y", "covariates": ["disease", "TRT01A*disease"], "class": "disease"}
    result = fit(tmp_path, records | {"ARM": list(map(str, records["drug"]))}, model)
    names = {"drug": "TRT01A", "drug:disease": "TRT01A*disease"}
    assert_as_listed(CAMIS, "anova", lambda row: glm_line(result, row, names), 59)
    assert sum(result.tables["model_counts"]["left_out"].to_pylist()) == 14


def test_analysis_of_covariance(tmp_path):
    records = reference_data("camis/drugtest")
    model = {"method": "ancova", "response": "PostTreatment", "covariates": "PreTreatment"}
    model["contrasts"] = {"2F - A - D": {"F": 2, "A": -1, "D": -1}}
    result = fit(tmp_path, records | {"ARM": records["Drug"]}, model)
    estimates = {
        **{f"LS mean {arm}": one(result, "lsmeans", arm=arm) for arm in "ADF"},
        **{f"Drug {arm} (against F)": one(result, "coefficients", term=f"TRT01A={arm}") for arm in "AD"},
        **{term: one(result, "coefficients", term=term) for term in ("Intercept", "PreTreatment")},
        "D - A": one(result, "differences", arm="D", versus="A"),
        "2F - A - D": one(result, "contrasts"),
    }

    def find(row):
        return in_sas_terms(estimates[row]) if row in estimates else glm_line(result, row, {"Drug": "TRT01A"})

    assert_as_listed(CAMIS, "ancova", find, 64)


@pytest.mark.parametrize(("case", "firth", "count"), [("logistic", False, 30), ("logistic_firth", True, 20)])
def test_logistic_coefficients(tmp_path, case, firth, count):
    result = fit(tmp_path, reference_data("camis/lung_cancer"), GAIN | {"firth": firth})
    assert_as_listed(
        CAMIS, case, lambda row: in_sas_terms(one(result, "coefficients", term=row.replace(".", "_"))), count
    )
    assert one(result, "model_counts")["subjects"] == 170


def test_profile_limits_with_firths_penalty(tmp_path):
    """SAS has -1.571158749 and -0.1356810035. It stops its own search within 1e-4 of the likelihood's target."""
    records = reference_data("camis/lung_cancer")
    model = GAIN | {"covariates": ["age", "ph_ecog", "meal_cal"], "firth": True, "limits": "profile"}
    ratio = one(fit(tmp_path, records | {"ARM": list(map(str, records["sex"]))}, model), "differences", arm="2")
    assert_rounds_to({end: math.log(ratio[end]) for end in ("lower", "upper")}, lower="-1.5712", upper="-0.1357")


def test_logistic_regression_on_classes(tmp_path):
    records = reference_data("camis/lung_cancer")
    model = GAIN | {"response": "wt_catn = 1", "class": "sex", "reference": {"sex": 1}}
    result = fit(tmp_path, records | {"ARM": list(map(str, records["trt01pn"]))}, model, control="1")
    terms = {"trt01pn 2 vs 1": "TRT01A=2", "sex 2 vs 1": "sex=2"}

    def find(row):
        if row == "Fit":
            found = in_sas_terms(one(result, "fits"))
            return found | {"minus2_loglik_null": -2 * found["loglik_null"], "sc": found["bic"]}
        found = one(result, "coefficients", term=terms.get(row, row.replace(".", "_")))
        ratios = {name: math.exp(found[name]) for name in ("estimate", "lower", "upper")}
        ratios = one(result, "differences") if row.startswith("trt") else ratios
        return in_sas_terms(found) | {
            "odds_ratio": ratios["estimate"],
            "or_lower": ratios["lower"],
            "or_upper": ratios["upper"],
        }

    assert_as_listed(CAMIS, "logistic_class", find, 42)


def test_a_contrast_of_log_odds(tmp_path):
    records = reference_data("camis/lung_cancer")
    model = GAIN | {"response": "wt_catn = 1", "class": "sex", "contrasts": {"Doses": {1: 0.5, 2: 0.5, 3: -1}}}
    ratio = one(fit(tmp_path, records | {"ARM": list(map(str, records["dose_id"]))}, model), "contrasts")
    logs = ratio | {name: math.log(ratio[name]) for name in ("estimate", "lower", "upper")}
    assert_as_listed(CAMIS, "logistic_contrast", lambda _: in_sas_terms(logs), 6)


@pytest.mark.parametrize(("estimation", "count"), [("reml", 170), ("ml", 86)])
def test_unstructured_with_satterthwaite(tmp_path, estimation, count):
    records = reference_data("mmrm/fev_data")
    model = {"method": "mmrm", "response": "FEV1", "visit": "AVISIT", "covariates": ["RACE", "SEX"]}
    model |= {"df": "satterthwaite", "estimation": estimation}
    model["reference"] = {"RACE": "Asian", "AVISIT": "VIS1", "SEX": "Male"}
    result = fit(tmp_path, records | {"ARM": records["ARMCD"]}, model, control="PBO")
    names = {"ARMCD": "TRT01A", "AVISIT*ARMCD": "TRT01A*AVISIT"}

    def find(row):
        first, _, rest = row.partition(" ")
        visit = "".join(re.findall(r"VIS\d", row))
        if row == "Covariance":
            # SAS lists the reference visit last.
            places = {"VIS2": 1, "VIS3": 2, "VIS4": 3, "VIS1": 4}
            entries = result.tables["visit_covariances"].to_pylist()
            pairs = [sorted([places[each["visit"]], places[each["versus"]]]) for each in entries]
            return {f"UN({j},{k})": each["covariance"] for (k, j), each in zip(pairs, entries, strict=True)}
        table, key = {
            "Fit": ("fits", {}),
            "Type": ("effects", {"effect": names.get(rest[2:], rest[2:])}),
            "LS": ("lsmeans", {"visit": visit, "arm": row[-3:]}),
            "TRT": ("differences", {"visit": visit}),
            "Intercept": ("coefficients", {"term": row}),
            "AVISIT*ARMCD": ("coefficients", {"term": f"TRT01A=TRT*AVISIT={visit}"}),
        }.get(first, ("coefficients", {"term": f"{names.get(first, first)}={rest}"}))
        return in_sas_terms(one(result, table, **key))

    assert_as_listed(MIXED, f"fev_un_{estimation}_satterthwaite", find, count)
