"""Subgroups against the same models written out with `where` and `derive`, and the figures."""

import numpy as np
import pytest
from tests.support.survival import analyse, column, one, printed, rows, three_arms, trial

from trialsql.report.document import Figure
from trialsql.result import document_of

pytestmark = pytest.mark.slow

MODEL = {"treatment": "arm", "control": "P", "tolerance": 1e-18}
RATIO = ("estimate", "lower", "upper")


def figures(result):
    return {block.name: block for block in document_of(result).blocks if isinstance(block, Figure)}


@pytest.mark.parametrize("model", ["cox", "fine_gray"])
def test_a_subgroup_has_the_model_of_its_own_records(tmp_path, model):
    data, keys = three_arms(causes=2), MODEL | {"analyses": model, "strata": "region"}
    result = analyse(tmp_path, data, subgroup="site", covariates=["x", "site"], **keys, **{"class": "site"})
    assert column(result, "hazard_ratios", "subgroup", level="B", versus="P") == [None, "1", "2"]
    alone = one(
        analyse(tmp_path, data, where="site = 2", covariates="x", **keys), "hazard_ratios", level="B", versus="P"
    )
    found = one(result, "hazard_ratios", subgroup="2", level="B", versus="P")
    assert [found[name] for name in RATIO] == pytest.approx([alone[name] for name in RATIO])
    members = (data["site"] == 2) & (data["arm"] == "B")
    counts = one(result, "subgroups", subgroup="2", curve="B")
    assert (counts["total"], counts["event"]) == (sum(members), sum(data["status"][members] == 1))

    products = {f"{arm}2": f"CASE WHEN arm = '{arm}' AND site = 2 THEN 1 ELSE 0 END" for arm in "AB"}
    written_out = analyse(tmp_path, data, derive=products, covariates=["x", "site", *products], **keys)
    assert one(result, "interactions", level="B")["p_value"] == pytest.approx(
        one(written_out, "tests", effect="B2")["p_value"]
    )
    beta = np.array(column(written_out, "coefficients", "estimate")[-2:])
    covariance = np.reshape(column(written_out, "covariances", "estimate"), (6, 6))[-2:, -2:]
    both = one(result, "interactions", level=None)
    assert (both["chisq"], both["df"]) == (pytest.approx(beta @ np.linalg.solve(covariance, beta)), 2)


def test_unadjusted_subgroups_drop_covariates_and_strata(tmp_path):
    keys = {"subgroup": "site", "covariates": "x", "strata": "region", "forest": {"adjusted": False}}
    found = analyse(tmp_path, three_arms(), **MODEL | keys)
    alone = analyse(tmp_path, three_arms(), where="site = 1", **MODEL)
    assert column(found, "hazard_ratios", "estimate", subgroup="1") == pytest.approx(
        column(alone, "hazard_ratios", "estimate")
    )


def test_a_subgroup_without_the_control_or_without_events_is_not_estimable(tmp_path):
    data = three_arms()
    kind = np.where((data["arm"] != "P") & (data["site"] == 1), "treated", "mixed").astype(object)
    kind[data["status"] == 0], kind[:2] = "censored", None
    result = analyse(tmp_path, data | {"kind": list(kind)}, subgroup="kind", report="table", **MODEL)
    found = printed(result)
    assert [found["kind", level][2] for level in ("censored", "treated")] == ["NE", "NE"]
    assert found["kind", "mixed"][2] != "NE"
    assert one(result, "hazard_ratios", subgroup="treated", level="A", versus="B")["estimate"]
    assert "cox: Left out for a missing kind: 2 records." in result.warnings
    assert "cox: Not estimable for A, since there are no events: kind = censored." in result.warnings


def test_the_forest_plot_has_counts_ratios_and_the_interaction(tmp_path):
    result = analyse(tmp_path, three_arms(), subgroup="site", report="forest", forest={"limits": [0.2, 5]}, **MODEL)
    assert [figure.caption for figure in figures(result).values()] == ["A vs P", "B vs P"]
    plot = figures(result)["forest-2"].plot
    assert [row.label for row in plot.rows] == ["All subjects", "site", "1", "2"]
    assert plot.rows[1].after == [f"{one(result, 'interactions', level='B')['p_value']:.3f}"]
    counts = ["{event}/{total}".format(**one(result, "subgroups", subgroup="2", curve=arm)) for arm in "BP"]
    ratio = one(result, "hazard_ratios", subgroup="2", level="B", versus="P")
    assert (plot.rows[3].before, plot.rows[3].lower, plot.limits) == (counts, ratio["lower"], (0.2, 5))


def test_a_forest_plot_of_many_levels_sets_each_against_the_reference_and_pages(tmp_path):
    data = trial(2, 400, 5, causes=1) | {"country": [f"C{number % 25:02}" for number in range(400)]}
    found = figures(analyse(tmp_path, data, covariates="country", analyses="cox"))
    assert list(found) == ["forest", "forest-2"]
    labels = [row.label for figure in found.values() for row in figure.plot.rows if row.text]
    assert labels == [f"country: C{number:02} vs C24" for number in range(24)]


def test_the_plot_takes_its_axes_and_inset_from_the_spec(tmp_path):
    data = three_arms()
    options = {
        "ticks": 5,
        "time_limits": [0, 15],
        "estimate_limits": [0.2, 1],
        "bands": False,
        "inset": ["n", "p_value"],
    }
    result = analyse(tmp_path, data, report=["plot", "details"], plot=options, **MODEL)
    figure = figures(result)["km"]
    assert figure.own_page
    assert (figure.plot.ticks, figure.plot.estimate_limits, figure.plot.bands) == ([0, 5, 10, 15], (0.2, 1), False)
    at_risk = [sum(data["time"][data["arm"] == "B"] >= tick) for tick in (0, 5, 10, 15)]
    assert figure.plot.curves[1].at_risk == column(result, "plot_at_risk", "at_risk", curve="B") == at_risk
    p_values = [f"{row['p_value']:.3f}" for row in rows(result, "comparisons")]
    assert figure.plot.inset[1:] == [("A", "30", p_values[0]), ("B", "30", p_values[1]), ("P", "30", "")]


def test_a_subgroup_may_be_a_condition_or_have_a_format(tmp_path):
    keys = {"derive": {"flagged": "z = 1"}, "class": {"z": {"format": {1: "Yes", 0: "No"}}}, "analyses": "cox"}
    result = analyse(tmp_path, three_arms(), subgroup=["flagged", "z"], **MODEL | keys)
    found = {row["subgroup"]: row["estimate"] for row in rows(result, "hazard_ratios", level="A", versus="P")}
    assert list(found)[3:] == ["Yes", "No"]
    assert list(found.values())[1:3] == pytest.approx([found["No"], found["Yes"]])
