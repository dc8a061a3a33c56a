"""Times that are almost tied, terms that cancel, and the p-value of a coefficient."""

import numpy as np
import pytest
from scipy.stats import norm
from tests.support.survival import analyse, column, rows, trial


def test_a_coefficient_has_the_p_value_of_a_normal_test(tmp_path):
    result = analyse(tmp_path, trial(3, 60, 10), covariates=["x", "z"], analyses="cox")
    expected = [2 * norm.sf(abs(row["estimate"] / row["se"])) for row in rows(result, "coefficients")]
    assert column(result, "coefficients", "p_value") == pytest.approx(expected)
    # The first row of each term is its coefficient's.
    assert [rows(result, "printed", label=term)[0]["col4"] for term in "xz"] == [f"{p:.4f}" for p in expected]


@pytest.mark.parametrize(
    ("columns", "keys", "named"),
    [
        ({"time": [0.1 + 0.2, 0.3, 1, 2]}, {}, "0.3 and 0.30000000000000004"),
        ({"time": [2000.3 - 2000.2, 0.1, 1, 2]}, {}, "0.09999999999990905 and 0.1"),
        ({"time": [0.1 + 0.2, 0.5, 1, 2]}, {"times": 0.3}, "0.3 and 0.30000000000000004"),
        (
            {"time": [0.1 + 0.2, 0.5, 1, 2], "entry": [0, 0.3, 0, 0], "x": [1.0, 0, 2, 1]},
            {"start": "entry", "covariates": "x"},
            "0.3 and 0.30000000000000004",
        ),
    ],
)
def test_times_that_differ_only_by_rounding_are_named(tmp_path, columns, keys, named):
    result = analyse(tmp_path, columns | {"status": [1.0, 1, 1, 0]}, **keys)
    assert any(f"are not tied: {named}." in warning for warning in result.warnings)


def test_near_ties_stay_distinct_and_continuous_times_raise_no_warning(tmp_path):
    result = analyse(tmp_path, {"time": [0.1 + 0.2, 0.3], "status": [1.0, 1]})
    assert column(result, "curves", "estimate") == [1, 0.5, 0]
    assert not analyse(tmp_path, trial(1, 5000, causes=1)).warnings


PRODUCT = (["year", "age", "year * age"], ["year - 1990", "age - 60", "(year - 1990) * (age - 60)"])
CUBIC = (["age", "age * age", "age * age * age"], ["age - 60", "power(age - 60, 2)", "power(age - 60, 3)"])


@pytest.mark.parametrize(
    ("raw", "centred", "keys"),
    [(*CUBIC, {}), (*PRODUCT, {"analyses": "fine_gray"}), (*PRODUCT, {"firth": True}), (*CUBIC, {"limits": "profile"})],
)
def test_large_terms_that_cancel_fit_as_their_centred_forms_do(tmp_path, raw, centred, keys):
    random = np.random.default_rng(5)
    year, age = random.integers(1987, 1994, 150).astype(float), random.integers(50, 71, 150).astype(float)
    risk = np.exp(0.03 * (year - 1990) * (age - 60) + 0.002 * (age - 60) ** 3)
    data = {"year": year, "age": age, "time": random.exponential(1 / risk), "status": np.resize([1.0, 1, 0], 150)}
    highest = []
    for terms in (raw, centred):
        model = {"derive": dict(zip("abc", terms, strict=True)), "covariates": [*"abc"], "analyses": "cox"}
        (ratio,) = rows(analyse(tmp_path, data, **model | keys), "hazard_ratios", effect="c")
        highest.append(np.log([ratio["estimate"], ratio["lower"], ratio["upper"]]))
    assert highest[0] == pytest.approx(highest[1], rel=1e-5)
