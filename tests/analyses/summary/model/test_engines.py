"""The warehouses give DuckDB's results."""

import numpy as np
import pytest
from tests.support.engines import assert_same_tables
from tests.support.models import ANCOVA, LOGISTIC, MMRM, TEN, THREE_VISITS, fit, responders

_RANDOM = np.random.default_rng(7)
WIDE = {f"X{number}": _RANDOM.normal(size=240) for number in range(38)}
WIDE |= {"USUBJID": np.repeat(np.arange(120), 2).astype(str), "AVISIT": [1, 2] * 120}
RESPONSES = responders(a=(9, 20), B=(12, 20), P=(3, 20)) | {"AGE": _RANDOM.normal(60, 9, 60), "SEX": [*"Ff"] * 30}
CASES = {
    "ancova": (TEN | {"REGION": [*"nnSSnSnSnn"]}, ANCOVA | {"covariates": "BASE"}, {"subgroup": "REGION"}),
    "mmrm": (THREE_VISITS | {"PARAM": ["Score"] * 36}, MMRM, {"by": "PARAM"}),
    "logistic": (RESPONSES, LOGISTIC | {"covariates": ["AGE", "SEX"]}, {}),
    "firth": (RESPONSES, LOGISTIC | {"covariates": "AGE", "firth": True}, {}),
    "separation": (responders(A=(5, 10), P=(0, 10)), LOGISTIC, {}),
    "widest": (WIDE, MMRM | {"response": "X0", "covariates": [f"X{number}" for number in range(1, 38)]}, {}),
}


def assert_agrees(folder, engine, case):
    records, model, keys = CASES[case]
    found, expected = (fit(folder, records, model, each, **keys).tables for each in (engine, None))
    # Rounding decides the last step of a search that goes all the way.
    found["fits"], expected["fits"] = (tables["fits"].drop_columns("iterations") for tables in (found, expected))
    assert_same_tables(found, expected, 1e-7 if case == "firth" else 1e-9)


@pytest.mark.parametrize("case", CASES)
def test_postgres(tmp_path, postgres, case):
    assert_agrees(tmp_path, postgres, case)


@pytest.mark.parametrize("case", ["mmrm", "logistic"])
def test_spark(tmp_path, spark, case):
    assert_agrees(tmp_path, spark, case)
