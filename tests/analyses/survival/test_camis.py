"""The output of SAS's LIFETEST and PHREG that the PHUSE CAMIS project publishes."""

import json

import pytest
from tests.support.outside import shared
from tests.support.survival import BMT, one, spec_for

import trialsql
from trialsql.analyses.core.rounding import number_text

WHAS = {"status": {"var": "FSTAT", "event": 1}, "group": "AFB", "derive": {"years": "round(LENFOL / 365.25, 2)"}}
BMT_YEARS = {"where": "Group = 2", "derive": {"years": "T / 365.25"}, "time": "years", "analyses": "cif"}
CASES = {
    "km_whas500": ("whas500.sas7bdat", WHAS | {"time": "years", "analyses": ["km", "logrank", "wilcoxon"]}),
    "cox_whas500": ("whas500.sas7bdat", WHAS | {"time": "LENFOL", "analyses": "cox"}),
    "km_flat": ("km_flat.csv", {}),
    "km_last_event": ("km_last_event.csv", {}),
    "cif_bmt": (None, BMT_YEARS),
}
TESTS = {"Log-rank": "logrank", "Wilcoxon (Gehan)": "wilcoxon"}


def run(case, **further):
    file, keys = CASES[case]
    data = shared(f"reference/camis/{file}") if file else BMT.with_suffix(".csv")
    return trialsql.run(spec_for(data, times=[1, 1.5, 2, 3, 5, 80, 100, 120], **keys | further))


def ours(result, item, statistic):
    name = {"p": "p_value", "hazard_ratio": "estimate"}.get(statistic, statistic)
    if item in TESTS:
        return one(result, "tests", model=TESTS[item])[name]
    if item == "AFB 0 vs 1":
        is_ratio = statistic in ("hazard_ratio", "lower", "upper")
        return (one(result, "hazard_ratios", level="0") if is_ratio else one(result, "coefficients"))[name]
    *group, key, value = item.split()
    curve = group[0].removeprefix("AFB=") if group else "All"
    return one(result, "estimates" if key == "time" else "quartiles", curve=curve, **{key: float(value)})[name]


@pytest.mark.parametrize("case", CASES)
def test_every_printed_digit(case):
    published = json.loads(shared("reference/camis/sas_results.json").read_text(encoding="utf-8"))
    (values,) = (each["values"] for each in published["cases"] if each["id"] == case)
    result = run(case)
    for item, statistic, sas, *_ in map(dict.values, values):
        found = number_text(ours(result, item, statistic), len(sas.partition(".")[2])) or "NE"
        assert found == sas, (item, statistic)


def test_log_limits_that_come_back_to_a_quartile_give_it_no_upper_limit():
    """R stops at the first time that the upper band is under 0.75. Here it is over 0.75 again at the very end."""
    result = run("km_whas500", conftype="log")
    (curve,) = (name for name in "01" if one(result, "quartiles", curve=name, percentile=25)["upper"] is None)
    upper = [row["upper"] for row in result.tables["curves"].to_pylist() if row["curve"] == curve and row["upper"]]
    assert min(upper) < 0.75 < upper[-1]


def test_those_who_leave_at_a_time_are_still_at_risk_at_it():
    """Of the ten, SAS's Number Left is 7 at time 77, after the third event."""
    result = trialsql.run(spec_for(shared("reference/camis/km_flat.csv"), times=77))
    assert one(result, "at_risk")["at_risk"] == 8
