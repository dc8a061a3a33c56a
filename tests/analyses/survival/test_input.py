"""ADTTE, class variables and missing values; and what a wrong spec or wrong data is told."""

import math

import numpy as np
import pytest
from pytest import approx
from tests.support.outside import shared
from tests.support.studies import cli, write_library
from tests.support.survival import BMT, analyse, column, one, rows, trial

import trialsql

pytestmark = pytest.mark.slow

ADTTE = {
    "USUBJID": ["1", "2", "3", "4", "5", "6", "1"],
    "PARAMCD": ["PFS"] * 6 + ["OS"],
    "AVAL": [1, 2, 3, 4, 5, 6, 9],
    "CNSR": [0, 0, 1, 2, 0, 0, 0],
    "EVNTDESC": ["Relapse", "Death", "Transplant", "Lost", "Relapse", "Relapse", "Death"],
}
ADSL = {"USUBJID": list("123456"), "ITTFL": list("YYYYYN"), "ARM": list("PAPAPA"), "ARMN": [0, 1, 0, 1, 0, 1]}


def run_adtte(folder, adsl=ADSL, **keys):
    library = write_library(folder, adtte=ADTTE, adsl=adsl)
    spec = {"kind": "survival", "id": "t", "data": "adam.adtte", "where": "PARAMCD = 'PFS'", "cnsr": "CNSR"}
    return trialsql.run(spec | {"analyses": "cif"} | keys, {"adam": library})


def refusal(folder, data=None, **keys):
    with pytest.raises(trialsql.TrialSQLError) as raised:
        analyse(folder, trial(1, 30, 10) | (data or {}), **keys)
    return str(raised.value)


@pytest.mark.parametrize(
    ("status", "counts"),
    [
        ({}, (4, 0, 2)),
        ({"var": "EVNTDESC", "event": "Relapse"}, (3, 1, 2)),
        ({"var": "EVNTDESC", "competing": "Transplant"}, (4, 1, 1)),
        ({"var": "EVNTDESC", "event": "Relapse", "competing": ["Death", "Transplant"]}, (3, 2, 1)),
        ({"var": "EVNTDESC", "event": "Relapse", "censored": "Death"}, (3, 0, 3)),
    ],
)
def test_events_of_adtte(tmp_path, status, counts):
    summary = one(run_adtte(tmp_path, status=status), "summary")
    assert (summary["event"], summary["competing"], summary["censored"]) == counts


def test_population_and_group_come_from_adsl(tmp_path):
    result = run_adtte(tmp_path, population="ITTFL", group="ARM/ARMN")
    assert [(row["curve"], row["total"]) for row in rows(result, "summary")] == [("P", 3), ("A", 2), (None, 5)]


def test_subjects_that_adsl_lacks_or_repeats(tmp_path):
    result = run_adtte(tmp_path, ADSL | {"USUBJID": list("123476")}, population="ITTFL")
    assert "not in adam.adsl; its variables are missing for them: 1 subject with 1 record" in result.warnings[0]
    with pytest.raises(trialsql.SpecError, match="adsl has duplicate records"):
        run_adtte(tmp_path, ADSL | {"USUBJID": list("123455")}, population="ITTFL")


def test_several_parameters_are_not_pooled(tmp_path):
    with pytest.raises(trialsql.SpecError, match=r"more records than subjects.*PARAMCD"):
        run_adtte(tmp_path, where=None)


def test_the_pilot_study():
    """Time to the first dermatologic event, as in the study report, whose limits are on the linear scale."""
    spec = {"kind": "survival", "id": "t", "data": "adam.adtte", "population": "SAFFL", "cnsr": "CNSR"}
    result = trialsql.run(
        spec | {"group": "TRTA/TRTAN", "conftype": "linear"}, {"adam": shared("data/cdiscpilot01/adam")}
    )
    assert column(result, "summary", "event", model="km") == [29, 62, 61, 152]
    medians = [(row["estimate"], row["lower"], row["upper"]) for row in rows(result, "quartiles", percentile=50)]
    assert medians == [(None, None, None), (33, 27, 48), (36, 24, 46)]


def test_missing_values_are_dropped_and_counted_for_each_family(tmp_path):
    whole = trial(1, 40, 10)
    holes = {
        name: [None if row == at else v for row, v in enumerate(whole[name])]
        for at, name in enumerate(["time", "status", "x"])
    }
    keys = {"analyses": ["cif", "cox"], "covariates": "x"}
    result = analyse(tmp_path, whole | holes, **keys)
    assert column(result, "summary", "dropped") == [2, 3]
    rest = analyse(tmp_path, {name: values[3:] for name, values in whole.items()}, **keys)
    assert one(result, "coefficients")["estimate"] == approx(one(rest, "coefficients")["estimate"])
    result.write(tmp_path, "html")
    assert "Left out of the models: 3 of 40 records" in (tmp_path / "t.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("settings", "terms"),
    [
        (["dose"], ["dose=0.5", "dose=2"]),
        ({"DOSE": {"ref": "first"}}, ["dose=2", "dose=10"]),
        ({"dose": "2.0"}, ["dose=0.5", "dose=10"]),
        ({"dose": {"ref": 10, "format": {10: "High", 0.5: "Low", 2: "Low"}}}, ["dose=Low"]),
        ({"dose": {"ref": "Low", "format": {0.5: "Low"}}}, ["dose=10", "dose=2"]),
        ({"dose": {"format": "band."}}, ["dose=High"]),
    ],
)
def test_class_levels(tmp_path, settings, terms):
    (tmp_path / "formats.sas").write_text("proc format; value band 2-high='High' other='Low'; run;", encoding="utf-8")
    data = trial(1, 45, 10) | {"dose": np.resize([2, 10, 0.5], 45)}
    result = analyse(
        tmp_path, data, analyses="cox", covariates="dose", formats=str(tmp_path / "formats.sas"), **{"class": settings}
    )
    assert column(result, "coefficients", "term") == terms


def test_a_code_that_only_the_selection_lacks_is_a_warning(tmp_path):
    result = analyse(tmp_path, trial(1, 30, 10), where="status ne 1", analyses="cif")
    assert result.warnings == ["No selected record has the event code 1 in status."]


COX = {"analyses": "cox", "covariates": ["x", "z"]}


@pytest.mark.parametrize(
    ("data", "keys", "message"),
    [
        ({"time": [-2.5, -1] + [1] * 28}, {}, "time is negative in 2 of the records, as low as -2.5"),
        ({"time": [math.inf] + [1] * 29}, {}, "time is not a finite number"),
        ({"time": ["a"] * 30}, {}, "time holds text values"),
        ({"x": [None] * 30}, COX, "Every selected record has a missing value among time, status, x, z"),
        ({"CNSR": [-1] * 30}, {"cnsr": "CNSR"}, "CNSR is -1"),
        (
            {"status": ["Died", "Alive"] * 15},
            {"status": {"var": "status", "event": "Died"}},
            "No code is named as censored",
        ),
        (
            {"status": ["Died", "Alive"] * 15},
            {"status": {"var": "status", "event": "died", "censored": "Alive"}},
            "Did you mean Died?",
        ),
        ({}, {"status": {"var": "status", "event": 7}}, "has the event code 7 in status. Choose from 0, 1, 2"),
        ({}, {"status": {"var": "status", "event": [1, 7]}}, "has the event code 7"),
        ({}, {"status": {"var": "status", "event": [1, 2, 7], "censored": 0}, "where": "x > 99"}, "No record of"),
        ({}, {"status": {"var": "status", "event": "one"}}, "status is numeric, so it cannot be one"),
        ({}, {"status": {"var": "status", "event": 0}}, "The code 0 has two meanings"),
        ({}, {"status": {"var": "status"}}, "No code of status is named as the event"),
        ({}, {"status": None}, "Nothing says which records are events"),
        ({}, COX | {"class": {"z": {"ref": 5}}}, "z has no level 5 in the records used. Choose from 0, 1"),
        ({}, COX | {"class": "z", "where": "z = 1"}, "z has only the level 1"),
        ({}, COX | {"where": "z = 1"}, "z is 1 in every record"),
        ({}, COX | {"define": {"w": "2 * x - z"}, "covariates": ["x", "site", "z", "w"]}, "x, z, w are collinear"),
        ({}, COX | {"strata": "z"}, "z does not vary within the strata"),
        ({}, COX | {"covariates": ["x", "X"]}, "X is listed twice"),
        ({}, COX | {"covariates": ["sight"]}, "Did you mean site?"),
        ({}, COX | {"define": {"w": "ln(z)"}, "covariates": "w"}, "w is not a finite number"),
        ({}, {"define": {"x": "z"}}, "There is already a variable x"),
        ({}, COX | {"time_terms": {"var": "z", "function": "x * t"}}, "There is no variable x"),
        (
            {"time": list(range(15)) * 2, "status": [1] * 30},
            COX | {"time_terms": {"var": "z", "function": "ln(t)"}},
            "not a finite number at every event",
        ),
        ({}, COX | {"start": "family"}, "family is after time in"),
        ({}, {"start": "z", "analyses": "km"}, "km does not take (start, time] records"),
        ({}, {"analyses": "km", "group": "z", "class": {"z": {"ref": 5}}}, "z has no level 5"),
        ({}, {"analyses": "gray"}, "gray compares groups"),
        ({}, {"analyses": "cox"}, "cox has no covariates"),
        ({}, COX | {"ties": "exact", "firth": True}, "firth does not go with exact ties"),
        ({}, COX | {"cluster": "family", "predict": {"x": 1, "z": 1}}, "predict does not go with cluster"),
        ({}, COX | {"predict": {"x": 1}}, "has no value for z"),
        ({}, COX | {"predict": {"x": 1, "z": 1, "y": 1}}, "y is neither a covariate nor in strata"),
        ({}, COX | {"predict": {"x": 1e9, "z": 1}}, "too far outside the data"),
        ({}, COX | {"predict": {"x": 1, "z": 1, "site": 3}, "strata": "site"}, "in the stratum site = 3"),
    ],
)
def test_bad_input_is_named(tmp_path, data, keys, message):
    assert message in refusal(tmp_path, data, **keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"time_terms": {"var": "x", "function": "t"}}, "Round those variables"),
        ({"ties": "exact"}, "Use efron"),
        ({"class": "x"}, "x has over 50 levels"),
    ],
)
def test_work_past_the_limits_is_refused(tmp_path, keys, message):
    assert message in refusal(tmp_path, trial(1, 40_000, 6000), **COX, **keys)


def test_all_faults_come_together_with_their_lines(tmp_path):
    text = BMT.read_text(encoding="utf-8").replace("bmt.csv\n", f"{BMT.with_suffix('.csv')}\n")
    text = text.replace("time: T\n", "time: Tee\n").replace("group: Group", "group: Grupe")
    (tmp_path / "bad.yaml").write_text(text, encoding="utf-8")
    finished = cli("run", tmp_path / "bad.yaml", "--out", tmp_path)
    assert finished.exit_code == 2
    for key in ("time: Tee", "group: Grupe"):
        assert f"line {text.splitlines().index(key) + 1}: " in finished.output


def test_one_group_gets_its_curve_unless_a_comparison_is_asked_for(tmp_path):
    keys = {"where": "PARAMCD = 'PFS' and ARM = 'P'", "group": "ARM"}
    curves = run_adtte(tmp_path, analyses=[], times=1, **keys).tables["estimates"].to_pylist()
    assert [(row["model"], row["curve"], row["estimate"]) for row in curves] == [("km", "P", approx(2 / 3))]
    with pytest.raises(trialsql.TrialSQLError, match="ARM has only the level P"):
        run_adtte(tmp_path, analyses="cox", **keys)


def test_the_report_says_once_which_variable_was_missing(tmp_path):
    whole = trial(1, 40, 10, causes=1)
    holed = whole | {"site": [None, *whole["site"][1:]]}
    analyse(tmp_path, holed, group="z", strata="site", report=["table", "details"]).write(tmp_path, "html")
    page = (tmp_path / "t.html").read_text(encoding="utf-8")
    assert page.count("Left out") == 1
    assert "rank tests, and of the models: 1 of 40 records, for a missing site." in page
