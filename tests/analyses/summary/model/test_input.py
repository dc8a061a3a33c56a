"""A model that cannot be meant is refused at its place in the spec."""

import json

import pytest
from tests.support.models import ANCOVA, LOGISTIC, MMRM, TEN, THREE_VISITS, spec_for

import trialsql

UNORDERED = THREE_VISITS | {"AVISIT": [visit.replace("Week 2", "Day 14") for visit in THREE_VISITS["AVISIT"]]}


@pytest.mark.parametrize(
    ("records", "model", "keys", "place", "words"),
    [
        (TEN, ANCOVA | {"covariates": ["BSAE"]}, {}, "BSAE", "Did you mean BASE?"),
        (TEN, ANCOVA | {"covariates": ["SEX|BASE"]}, {}, "SEX|BASE", "List each effect"),
        (TEN, ANCOVA | {"covariates": ["SEX*SEX"]}, {}, "SEX*SEX", "twice"),
        (TEN, ANCOVA | {"covariates": ["chg"]}, {}, "chg", "CHG is the response"),
        (TEN, ANCOVA | {"response": "SEX"}, {}, "response", "not numbers"),
        (TEN, ANCOVA | {"class": ["CHG"]}, {}, "CHG", "is not a covariate"),
        (TEN, ANCOVA | {"reference": {"SEX": "X"}}, {}, "SEX", "SEX has no level X"),
        (TEN, ANCOVA | {"reference": {"BASE": 1}}, {}, "BASE", "not a categorical variable"),
        (TEN, ANCOVA | {"firth": True}, {}, "firth", "belongs to logistic"),
        (TEN, ANCOVA | {"contrasts": {"Sum": {"A": 1, "P": 1}}}, {}, "contrasts", "add up to 0"),
        (TEN, ANCOVA | {"contrasts": {"Other": {"A": 1, "B": -1}}}, {}, "Other", "There is no arm B"),
        (TEN, ANCOVA | {"pairs": "control"}, {"control": None}, "model", "No control arm"),
        (TEN, ANCOVA, {"control": "Q"}, "control", "There is no arm Q"),
        (TEN, ANCOVA, {"treatment": "TRT02A"}, "treatment", "TRT02A"),
        (TEN | {"CHG": [1e90 * x for x in TEN["CHG"]]}, ANCOVA, {}, "model", "too large"),
        (TEN, ANCOVA, {"keep": "all"}, "keep", "independent"),
        (TEN | {"MG": [None] * 5 + [1] * 5}, ANCOVA | {"dose": "MG"}, {}, "dose", "missing for 5 records of P"),
        (TEN, LOGISTIC | {"response": "1 = 1"}, {}, "response", "tests no variable"),
        (THREE_VISITS, MMRM | {"visit": None}, {}, "model", "needs the visit"),
        (THREE_VISITS, MMRM | {"estimation": "ml"}, {}, "estimation", "is for REML"),
        (THREE_VISITS, MMRM | {"covariance": "banded"}, {}, "covariance", "Choose from un"),
        (THREE_VISITS, MMRM | {"show_visits": "Week 24"}, {}, "show_visits", "has no level Week 24"),
        (UNORDERED, MMRM | {"covariance": "ar1"}, {}, "visit", "order of the visits"),
        (THREE_VISITS, ANCOVA | {"covariates": "BASE"}, {}, None, "has 3 records"),
        ({name: values * 2 for name, values in THREE_VISITS.items()}, MMRM, {}, None, "has 2 records"),
    ],
)
def test_refusals(tmp_path, records, model, keys, place, words):
    text = json.dumps(spec_for(tmp_path, records, model, **keys), indent=1)
    (tmp_path / "t.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(trialsql.SpecError) as refusal:
        trialsql.run(tmp_path / "t.yaml")
    (problem,) = refusal.value.problems
    assert words in str(problem)
    assert place is None or f'"{place}"' in text.splitlines()[problem.place - 1]


def test_many_different_notes_are_summed_up_and_leave_room_for_the_table(tmp_path):
    # Each parameter lacks another arm, so that no two notes are alike.
    arms = [f"Arm {number}" for number in range(5)]
    rows = [(f"{arm}-{k}", arm, lacked, k * k) for lacked in arms for arm in arms if arm != lacked for k in range(3)]
    records = dict(zip(("USUBJID", "ARM", "PARAM", "CHG"), map(list, zip(*rows, strict=True)), strict=True))
    spec = spec_for(tmp_path, records, {"method": "ancova", "response": "CHG"}, by="PARAM", control="Arm 0")
    result = trialsql.run(spec)
    (warning,) = result.warnings
    assert warning.startswith("5 of 5 models have a note in the result fits, such as: [PARAM: Arm 0] Not estimable")
    assert len(set(result.tables["fits"]["note"].to_pylist())) == 5
