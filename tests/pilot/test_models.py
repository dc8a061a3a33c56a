"""The pilot's efficacy tables that rest on a model, and SAS's own output behind three of them."""

import re

import pytest
from tests.pilot.report import SPECS, assert_reproduces, result_of
from tests.support.models import assert_as_listed, glm_line, in_sas_terms, one
from tests.support.outside import shared

import trialsql
from trialsql.spec.yaml import read_mapping

LISTINGS = "data/cdiscpilot01/results/csr_sas_output.json"
ARMS = {"P": "Placebo", "L": "Xanomeline Low Dose", "H": "Xanomeline High Dose"}
LABELS = {
    "Xan - Placebo": "Compared with Placebo",
    "Xan High - Xan Low": "Compared with Xanomeline Low Dose",
    "Diff of LS Means (SE)": "Difference of LS means (SE)",
    "LS Means": None,
    "LS Means (SE)": "LS mean (SE)",
}


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12])
def test_tables_of_models(number):
    def locate(found, names):
        return ["Dose response, p-value"] if found["section"] == "Dose Response" else names

    assert_reproduces(f"14-3.{number:02}", LABELS, locate=locate)


def test_means_over_time():
    def locate(found, names):
        return ["Bsln", *names[1:]] if found["section"] == "Baseline" else names

    statistics = {name: name for name in ("n", "mean", "sd", "median", "min", "max")}
    assert_reproduces("14-3.10", statistics=statistics, locate=locate)


def estimate_of(result, row):
    """An LS mean, or a difference in either direction. None for any other row."""
    if row.startswith("LS mean"):
        return in_sas_terms(one(result, "lsmeans", arm=ARMS[row[-1]], visit=None))
    if not re.fullmatch(r". - .", row):
        return None
    versus, arm = sorted(row[::4], key="PLH".index)
    found = one(result, "differences", arm=ARMS[arm], versus=ARMS[versus], visit=None)
    if arm != row[0]:
        found |= {"estimate": -found["estimate"], "lower": -found["upper"], "upper": -found["lower"]}
    return in_sas_terms(found)


@pytest.mark.parametrize(("table", "count"), [("14-3.01", 77), ("14-3.02", 67)])
def test_proc_glm_with_arms(table, count):
    result = result_of(table)

    def find(row):
        return estimate_of(result, row) or glm_line(result, row, {"TRTP": "TRT01P"})

    assert_as_listed(LISTINGS, f"{table}_pairwise", find, count)


@pytest.mark.parametrize(("number", "count"), [("01", 44), ("02", 34)])
def test_proc_glm_with_the_dose(number, count):
    """A table keeps only the dose's own test. The whole listing comes from a model with all subjects in one arm."""
    spec = read_mapping(SPECS / f"t14_3_{number}.yaml").values
    covariates = ["TRTPN", "SITEGR1", *(["BASE"] if number == "01" else [])]
    model = {"method": "ancova", "response": spec["model"]["response"], "covariates": covariates}
    keys = {key: spec[key] for key in ("kind", "id", "data", "where", "population")}
    result = trialsql.run(keys | {"treatment": "STUDYID", "model": model}, {"adam": shared("data/cdiscpilot01/adam")})
    assert_as_listed(LISTINGS, f"14-3.{number}_dose", lambda row: glm_line(result, row, {}), count)
    kept = one(result_of(f"14-3.{number}"), "effects", effect="dose TRTPN")
    assert kept["statistic"] == pytest.approx(one(result, "effects", effect="TRTPN")["statistic"])


def test_proc_mixed():
    result = result_of("14-3.11")
    names = {"TRTP": "TRT01P", "AVISITN": "AVISIT", "TRTP:AVISITN": "TRT01P*AVISIT", "AVISITN:BASE": "BASE*AVISIT"}

    def find(row):
        if row == "Covariance":
            places = [f"UN({j},{k})" for j in range(1, 4) for k in range(1, j + 1)]
            return dict(zip(places, result.tables["visit_covariances"]["covariance"].to_pylist(), strict=True))
        if effect := row.partition("Type 3 ")[2]:
            return in_sas_terms(one(result, "effects", effect=names.get(effect, effect)))
        return estimate_of(result, row) or in_sas_terms(one(result, "fits"))

    assert_as_listed(LISTINGS, "14-3.11_mmrm", find, 75)


def test_the_dose_response_comes_before_the_pairs():
    labels = result_of("14-3.01").tables["printed"]["label"].to_pylist()
    assert labels.index("Dose response, p-value") + 1 == labels.index("Compared with Placebo")
