"""`report: table`, and the keys that survival shares with the other kinds."""

import numpy as np
import pytest
from scipy.stats import norm
from tests.support.survival import analyse, column, one, printed, rows, three_arms

from trialsql.errors import SpecError

# A: events at 1, 2 and 4, censoring at 3 and 5. P: events at 1, 1, 2 and 3, censoring at 6.
SMALL = {
    "time": [1.0, 2, 3, 4, 5, 1, 1, 2, 3, 6],
    "CNSR": [0.0, 0, 1, 0, 1, 0, 0, 0, 0, 1],
    "EVNTDESC": ["Death", "Relapse", "Lost", "Relapse", "Alive", "Death", "Death", "Relapse", "Death", None],
    "arm": [*"AAAAA", *"PPPPP"],
}
TABLE = {"treatment": "arm", "control": "P", "report": "table"}


def small(folder, **keys):
    return analyse(folder, SMALL, cnsr="CNSR", **TABLE | keys)


def test_a_table_worked_by_hand(tmp_path):
    found = printed(small(tmp_path, times=[2, 5.5], conftype="linear", analyses=["km", "logrank"]))
    assert found[""] == ["A (N=5)", "P (N=5)"]
    assert found["Events, n (%)"] == ["3 (60.0)", "4 (80.0)"]
    assert found["Events, n (%)", "Death"] == ["1 (20.0)", "3 (60.0)"]
    assert found["Censored, n (%)", "Lost"] == ["1 (20.0)", "0"]
    assert found["Censored, n (%)", "Missing"] == ["0", "1 (20.0)"]
    # A's curve is 0.8, 0.6 and 0.3; P's is 0.6, 0.4 and 0.2.
    assert [cell.split()[0] for cell in found["Time to event", "Median (95% CI)"]] == ["4.00", "2.00"]
    # Greenwood's standard error is sqrt(0.6 * 0.4 / 5) in both.
    assert found["Event-free rate, % (95% CI)", "At 2"] == ["60.0 (17.1, 100.0)", "40.0 (0.0, 82.9)"]
    assert found["Event-free rate, % (95% CI)", "At 5.5"][0] == "NE"
    # Reversed, A's curve is 2/3 from time 3 and 0 from time 5.
    assert [cell.split()[0] for cell in found["Follow-up", "Median (95% CI)"]] == ["5.00", "6.00"]
    # A has 3 events for 3/2 + 8/7 + 3/5 + 2/3 expected; the variance is 7/12 + 20/49 + 6/25 + 2/9.
    z = (3 - (3 / 2 + 8 / 7 + 3 / 5 + 2 / 3)) / (7 / 12 + 20 / 49 + 6 / 25 + 2 / 9) ** 0.5
    assert found["Comparison with P", "Log-rank test, p-value"] == [f"{2 * norm.cdf(z):.3f}", ""]


def rank_z(data, arms, gehan):
    """Those arms against P, within sites, one risk set at a time."""
    score = variance = 0
    for site in (1, 2):
        used = (data["site"] == site) & np.isin(data["arm"], [*arms, "P"])
        time, event, active = data["time"][used], data["status"][used] == 1, data["arm"][used] != "P"
        for t in np.unique(time[event]):
            n, d, share = np.sum(time >= t), np.sum(event & (time == t)), np.mean(active[time >= t])
            weight = n if gehan else 1
            score += weight * (np.sum(event & (time == t) & active) - d * share)
            variance += weight**2 * d * share * (1 - share) * (n - d) / max(n - 1, 1)
    return score / variance**0.5


@pytest.mark.parametrize(("alternative", "tail"), [("less", norm.cdf), ("greater", norm.sf)])
def test_each_column_is_tested_against_the_control_alone(tmp_path, alternative, tail):
    data = three_arms()
    keys = {"analyses": ["logrank", "wilcoxon"], "strata": "site", "total": {"Active": ["A", "B"], "All": "all"}}
    result = analyse(tmp_path, data, alternative=alternative, **TABLE | keys)
    for model in keys["analyses"]:
        expected = [rank_z(data, arms, model == "wilcoxon") for arms in ("A", "B", "AB")]
        assert column(result, "comparisons", "level", model=model) == ["A", "B", "Active"]
        assert column(result, "comparisons", "p_value", model=model) == pytest.approx(tail(expected))


def test_a_pooled_column_is_what_pooling_the_data_gives(tmp_path):
    data, keys = three_arms(causes=2), {"times": [4, 9], "covariates": "x", "analyses": ["cif", "gray", "fine_gray"]}
    pooled = analyse(tmp_path, data, total={"Active": ["A", "B"]}, **TABLE | keys)
    recoded = analyse(tmp_path, data | {"arm": np.where(data["arm"] == "P", "P", "Active")}, **TABLE | keys)
    assert {label: cells[3] for label, cells in printed(pooled).items()} == {
        label: cells[0] for label, cells in printed(recoded).items()
    }
    assert ("Comparison with P", "Subdistribution hazard ratio (95% CI)") in printed(pooled)
    assert printed(pooled)["Competing events, n (%)"][2].split()[0] == str(sum(data["status"][2::3] == 2))
    assert one(recoded, "comparisons")["chisq"] == pytest.approx(one(recoded, "tests", model="gray")["chisq"])


def test_the_treatment_is_always_an_effect_and_the_footnote_says_so(tmp_path):
    result = analyse(tmp_path, three_arms(), covariates="x", strata="site", ties="efron", **TABLE)
    assert column(result, "coefficients", "term") == ["arm=A", "arm=B", "x"]
    ratio = "{estimate:.3f} ({lower:.3f}, {upper:.3f})".format(**one(result, "hazard_ratios", level="B", versus="P"))
    assert printed(result)["Comparison with P", "Hazard ratio (95% CI)"][1:] == [ratio, ""]
    result.write(tmp_path, "html")
    note = "Cox model of all arms, on arm and x, with Wald limits. Ties: Efron. Stratified by site."
    assert note in (tmp_path / "t.html").read_text(encoding="utf-8")


def test_arms_total_decimals_and_style(tmp_path):
    style = {"cell": "{n}/{N} ({pct}%)", "limits": "[{lower}; {upper}]", "not_estimable": "-"}
    found = printed(small(tmp_path, arms=["P", "Total", "None", "A"], total=True, decimals=0, style=style))
    assert found[""] == ["P (N=5)", "Total (N=10)", "None (N=0)", "A (N=5)"]
    assert found["Events, n/N (%)"] == ["4/5 (80%)", "7/10 (70%)", "0/0", "3/5 (60%)"]
    assert found["Time to event", "Median (95% CI)"][2:] == ["", "4.00 [1.00; -]"]


@pytest.mark.parametrize(("report", "median"), [("table", "1.08 (0.27, NE)"), ("details", "1.08")])
def test_a_median_in_months_is_rounded(tmp_path, report, median):
    result = small(tmp_path, derive={"months": "time * 8.25 / 30.4375"}, time="months", report=report)
    assert one(result, "quartiles", curve="A", percentile=50)["estimate"] == pytest.approx(1.0841889)
    cells = result.tables["printed"]["col1"].to_pylist()
    assert median in cells
    assert not any("1.084" in cell for cell in cells)


def test_a_half_rounds_up_in_a_printed_limit(tmp_path):
    """The limits of a median are event times, here 0.125 and so on. Binary rounding would print 0.12."""
    result = small(tmp_path, derive={"eighths": "time / 8"}, time="eighths", time_unit="years")
    assert printed(result)["Time to event (years)", "Median (95% CI)"][0] == "0.50 (0.13, NE)"


def test_by_repeats_the_analysis(tmp_path):
    data = three_arms()
    twice = {name: np.tile(values, 2) for name, values in data.items()}
    twice |= {"USUBJID": [f"S{n % 90}" for n in range(180)], "PARAM": ["PFS"] * 90 + ["OS"] * 90}
    twice |= {"PARAMN": [1.0] * 90 + [2.0] * 90, "time": np.r_[data["time"], data["time"][::-1]]}
    both = analyse(tmp_path, twice, by="PARAM", **TABLE)
    assert list(dict.fromkeys(column(both, "quartiles", "by1"))) == ["PFS", "OS"]
    alone = analyse(tmp_path, twice, where="PARAM = 'OS'", **TABLE)
    for table in set(alone.tables) - {"printed"}:
        assert rows(both, table, by1="OS") == [{"by1": "OS", **row} for row in rows(alone, table)]
    assert {"PARAM: PFS", "PARAM: OS"} <= set(column(both, "printed", "label"))
    with pytest.raises(SpecError, match=r"no level P .*\(PARAM: OS\)"):
        analyse(tmp_path, twice, by="PARAM", where="PARAM = 'PFS' or arm ne 'P'", **TABLE)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"total": True}, "total needs arms"),
        ({"arms": ["A"]}, "arms needs arms"),
        ({"subgroup": "site"}, "subgroup needs arms"),
        ({"treatment": "arm", "total": {"Both": ["A", "C"]}}, "There is no arm C"),
        ({"treatment": "arm", "report": "plot", "analyses": "cox"}, "The plot needs km or cif"),
        ({"treatment": "arm", "subgroup": "site", "analyses": "km"}, "Subgroups need cox or fine_gray"),
        ({"treatment": "arm", "subgroup": "arm"}, "arm is the treatment itself"),
        ({"group": "arm", "covariates": "x", "subgroup": "site"}, "Subgroups compare the arms"),
        ({"report": "forest"}, "The forest plot needs"),
        (TABLE | {"time_terms": {"var": "arm", "function": "t"}}, "no single hazard ratio"),
        (TABLE | {"start": "z"}, "does not take"),
        (TABLE | {"table": {"reasons": "x"}}, "over 50 reasons"),
        ({"plot": {"ticks": 0}}, "Space them more widely"),
        ({"plot": {"time_limits": [5, 1]}}, "lower limit and then a higher"),
    ],
)
def test_a_key_that_can_have_no_meaning_is_refused(tmp_path, keys, message):
    with pytest.raises(SpecError, match=message):
        analyse(tmp_path, three_arms(), **keys)
