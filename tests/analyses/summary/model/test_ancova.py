"""Linear models on ten subjects. Expected values are from R's lm, car and emmeans, or worked by hand."""

import numpy as np
import pytest
from tests.support.models import ANCOVA, TEN, assert_rounds_to, fit, footnotes, one, printed

WITH_PRODUCT = ANCOVA | {"covariates": ["SEX", "BASE", "TRT01A*SEX"]}


def test_ls_means_weigh_levels_equally_and_the_test_is_type_3(tmp_path):
    result = fit(tmp_path, TEN, ANCOVA)
    assert_rounds_to(one(result, "lsmeans", arm="P"), estimate="1.3194", se="0.2462")
    assert_rounds_to(one(result, "lsmeans", arm="A"), estimate="-1.9306", se="0.2311")
    difference = one(result, "differences", arm="A", versus="P", visit=None)
    assert_rounds_to(difference, estimate="-3.25000", lower="-4.0687", upper="-2.4313", df="6.0")
    assert_rounds_to(one(result, "effects", effect="TRT01A"), statistic="94.355")
    assert printed(result)[:2] == [("Subjects in the model", "5", "5"), ("LS mean (SE)", "-1.9 (0.23)", "1.3 (0.25)")]
    assert ("95% CI", "(-4.1, -2.4)", "") in printed(result)
    assert "with 6 degrees of freedom" in footnotes(result)
    assert not result.warnings


def test_observed_weights(tmp_path):
    result = fit(tmp_path, TEN, ANCOVA | {"weights": "observed"})
    assert result.tables["lsmeans"]["estimate"].to_pylist() == pytest.approx([-2.725, 0.525])


def test_type_3_with_an_interaction_averages_over_its_other_factor(tmp_path):
    assert_rounds_to(one(fit(tmp_path, TEN, WITH_PRODUCT), "effects", effect="TRT01A"), statistic="71.889")


def test_type_3_with_empty_cells_is_orthogonal_to_the_interaction(tmp_path):
    """In three arms by three sites without the diagonal, the one contrast of the interaction has alternating signs."""
    records = {"ARM": [*"AABBPP"] * 2, "SITE": [*"yzxzxy"] * 2, "CHG": [1, 4, 2, 9, 5, 6, 3, 6, 4, 11, 7, 8]}
    result = fit(tmp_path, records, ANCOVA | {"covariates": ["SITE", "TRTA*SITE"]})
    hypothesis = np.array([[2, 1, 1, -1, -1, -2], [1, -1, 2, 1, -2, -1]])
    values = hypothesis @ [2, 5, 3, 10, 6, 7]
    # Each mean is of two records, and the residual variance is 2.
    expected = values @ np.linalg.solve(hypothesis @ hypothesis.T, values) / 2
    assert one(result, "effects", effect="TRT01A")["statistic"] == pytest.approx(expected)


def test_an_empty_cell_is_not_estimable_and_is_named(tmp_path):
    result = fit(tmp_path, TEN, WITH_PRODUCT, where="USUBJID ne 'S4'")
    assert [one(result, "lsmeans", arm=arm)["estimate"] is None for arm in "AP"] == [False, True]
    assert one(result, "differences")["p_value"] is None
    assert ("Difference of LS means (SE)", "NE", "") in printed(result)
    assert "Not estimable: no record has TRT01A=P and SEX=M." in footnotes(result)
    assert len(result.warnings) == 1


def test_a_covariate_that_is_the_arm_again_is_not_estimable(tmp_path):
    result = fit(tmp_path, TEN | {"DOSE": [0] * 5 + [10] * 5}, ANCOVA | {"covariates": "DOSE"})
    assert one(result, "differences")["estimate"] is None
    assert "confounded" in footnotes(result)


def test_a_constant_or_repeated_covariate_changes_nothing(tmp_path):
    records = TEN | {"SITE": ["X"] * 10, "SAME": [0.1] * 10, "TWICE": [2 * base + 0.3 for base in TEN["BASE"]]}
    result = fit(tmp_path, records, ANCOVA | {"covariates": ["SITE", "SAME", "SEX", "BASE", "TWICE", "base"]})
    assert_rounds_to(one(result, "lsmeans", arm="P"), estimate="1.3194", se="0.2462", df="6.0")


@pytest.mark.parametrize(("scale", "shift"), [(1, 1e9), (1e-9, 0), (1e9, 0)])
def test_units_and_origins_do_not_matter(tmp_path, scale, shift):
    moved = {name: [scale * value + shift for value in TEN[name]] for name in ("BASE", "CHG")}
    result = fit(tmp_path, TEN | moved, ANCOVA)
    assert one(result, "differences")["estimate"] == pytest.approx(-3.25 * scale, rel=1e-6)
    assert_rounds_to(one(result, "effects", effect="TRT01A"), statistic="94.355")


def test_records_with_a_missing_value_are_left_out_and_counted(tmp_path):
    more = {
        "ARM": ["P", "A", "A", None],
        "SEX": ["F", None, "F", "F"],
        "BASE": [None, 90, 80, 70],
        "CHG": [9, 9, None, 9],
    }
    result = fit(tmp_path, {name: TEN[name] + more[name] for name in TEN}, ANCOVA)
    assert_rounds_to(one(result, "lsmeans", arm="P"), estimate="1.3194")
    assert "4 records are left out" in footnotes(result)


def test_an_exact_fit_has_estimates_but_no_tests(tmp_path):
    changes = [0.1 * base + (arm == "A") for arm, base in zip(TEN["ARM"], TEN["BASE"], strict=True)]
    result = fit(tmp_path, TEN | {"CHG": changes}, ANCOVA)
    assert (one(result, "differences")["estimate"], one(result, "differences")["se"]) == (pytest.approx(1), None)
    assert one(result, "fits")["status"] == "no residual variance"


def test_each_group_has_its_own_model_and_decimals(tmp_path):
    tenths = [change / 10 for change in TEN["CHG"]]
    records = {name: values * 3 for name, values in TEN.items()} | {"CHG": TEN["CHG"] + tenths + [None] * 10}
    records |= {"USUBJID": list(map(str, range(10))) * 3, "PARAM": [*"Z" * 10, *"Y" * 10, *"X" * 10]}
    result = fit(tmp_path, records | {"PARAMN": [1] * 10 + [2] * 10 + [3] * 10}, ANCOVA, by="PARAM")
    assert result.tables["differences"].column_names[:3] == ["subgroup", "by1", "visit"]
    assert result.tables["fits"]["status"].to_pylist() == ["converged", "converged", "no records"]
    means = [cells[1] for cells in printed(result) if cells[0] == "LS mean (SE)"]
    assert means == ["-1.9 (0.23)", "-0.19 (0.023)", "NE"]
    assert "[PARAM: X] Not estimable" in footnotes(result)


def test_subgroups_and_an_arm_without_records(tmp_path):
    records = TEN | {"REGION": ["North"] * 8 + ["South"] * 2}
    result = fit(tmp_path, records, ANCOVA | {"covariates": []}, subgroup="REGION", total=True)
    assert one(result, "differences", subgroup="North")["estimate"] == pytest.approx(-4 - 0.6)
    assert one(result, "differences", subgroup="South")["estimate"] is None
    assert one(result, "lsmeans", subgroup="South", arm="A")["estimate"] == pytest.approx(-1)
    assert "no subject of P is in the model" in footnotes(result)


def test_subgroups_side_by_side_share_their_rows(tmp_path):
    model = ANCOVA | {"covariates": [], "show": "n"}
    result = fit(tmp_path, TEN | {"REGION": [*"NS"] * 5}, model, subgroup="REGION", columns=["subgroup", "arm"])
    assert printed(result) == [("Subjects in the model", "2", "3", "3", "2")]


def test_no_records_still_give_a_table(tmp_path):
    result = fit(tmp_path, TEN, ANCOVA, where="BASE > 99", by="SEX")
    assert result._document().blocks[0].rows == []


def test_products_of_numbers_and_factors_agree_with_least_squares_on_the_records(tmp_path):
    random = np.random.default_rng(3)
    arm, site, (x, z, y) = random.integers(0, 3, 90), random.integers(0, 4, 90), random.normal(5, 2, (3, 90))
    records = {"ARM": np.array([*"ABP"])[arm], "SITE": site, "X": x, "Z": z, "CHG": y, "DOSE": 2.0 - arm}
    model = ANCOVA | {"covariates": ["SITE", "X", "X*X", "Z*SITE"], "class": "SITE", "dose": "DOSE", "pairs": "all"}
    result = fit(tmp_path, records, model)
    sites = np.eye(4)[site]

    def first_coefficient(*columns):
        design = np.column_stack([*columns, sites, x, x * x, sites * z[:, None]])
        beta, (squares,), rank, _ = np.linalg.lstsq(design, y)
        return beta[0], np.sqrt(squares / (90 - rank) * np.linalg.inv(design.T @ design)[0, 0])

    difference = one(result, "differences", arm="B", versus="A")
    assert (difference["estimate"], difference["se"]) == pytest.approx(first_coefficient(arm == 1, arm == 2))
    slope, error = first_coefficient(records["DOSE"])
    assert one(result, "effects", effect="dose DOSE")["statistic"] == pytest.approx((slope / error) ** 2)
