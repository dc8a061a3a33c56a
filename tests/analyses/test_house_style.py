"""One study.yaml gives every kind of table the same look."""

import json

import pytest
from tests.support.studies import write_library

import trialsql

# All of P die, on days 1 to 4; of D, one. Each subject who dies has a record of it.
SUBJECTS = [f"S{n}" for n in range(1, 9)]
ARMS = [*"PPPPDDDD"]
CAUSES = ["HIV INFECTION"] * 5 + [None] * 3
ADSL = {"USUBJID": SUBJECTS, "SAFFL": ["Y"] * 8, "TRT01A": ARMS, "CAUSE": CAUSES, "SITE": [None] * 8}
ADTTE = {"USUBJID": SUBJECTS, "AVAL": [1, 2, 3, 4, 2.5, 9, 9, 9], "CNSR": [0] * 5 + [1] * 3, "EVNTDESC": CAUSES}
STYLE = {
    "cell": "{n} of {N}, {pct}% [{events}]",
    "zero": "none",
    "hundred": "all",
    "limits": "<{lower} to {upper}>",
    "pad": 4,
    "p": {"decimals": 2, "flag": {"below": 0.2, "mark": "!"}},
    "case": "sentence",
    "missing": "Unknown",
    "not_estimable": "n.c.",
    "headers": {"arm": "{arm} / {N}", "comparison": ["{statistic}", "{arm} over {control}"], "group": "In {value}"},
    "spanners": {"Active": "D"},
    "labels": {"P": "P^{a}"},
}
COMPARE = {"tests": ["fisher", "risk_difference", "odds_ratio"], "interval": "wald"}
SPECS = {
    "occurrence": {"data": "adam.adtte", "where": "CNSR = 0", "levels": "EVNTDESC", "compare": COMPARE},
    "summary": {"data": "adam.adsl", "variables": "CAUSE", "compare": COMPARE | {"beside": True}},
    "survival": {
        "data": "adam.adtte",
        "treatment": "TRT01A",
        "cnsr": "CNSR",
        "report": "table",
        "analyses": ["km", "logrank"],
    },
    "listing": {"data": "adam.adtte", "columns": ["USUBJID", {"var": "EVNTDESC", "label": "P"}]},
}
TABLES = ["occurrence", "summary", "survival"]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """Each kind's printed rows."""
    folder = tmp_path_factory.mktemp("house")
    write_library(folder / "adam", adsl=ADSL, adtte=ADTTE)
    study = {"libraries": {"adam": "adam"}, "control": "P", "defaults": {"by": "SITE"}, "style": STYLE}
    (folder / "study.yaml").write_text(json.dumps(study), encoding="utf-8")
    found = {}
    for kind, spec in SPECS.items():
        (folder / "t.yaml").write_text(json.dumps({"kind": kind, "id": "t"} | spec), encoding="utf-8")
        rows = trialsql.run(folder / "t.yaml").tables["printed"].to_pylist()
        found[kind] = [[label, *texts] for label, _, *texts in map(dict.values, rows)]
    return found


def texts(rows):
    return [text for row in rows for text in row]


@pytest.mark.parametrize("kind", TABLES)
def test_counts_and_terms(pages, kind):
    events = (" [1]", " [4]") if kind == "occurrence" else ("", "")
    expected = ["HIV infection", f"1 of 4,   25.0%{events[0]}", f"4 of 4,  all%{events[1]}"]
    assert expected in [row[:3] for row in pages[kind]]


@pytest.mark.parametrize("kind", TABLES)
def test_arms_under_their_spanning_header(pages, kind):
    arms = [row[1:3] for row in pages[kind]]
    assert arms[arms.index(["D / 4", "P[a] / 4"]) - 1] == ["Active", ""]


@pytest.mark.parametrize("kind", ["occurrence", "summary"])
def test_comparisons(pages, kind):
    # 1/4 less 4/4 is -75 points, give or take 196 * sqrt(3/64) = 42.4. Fisher's p is 10/70.
    found = texts(pages[kind])
    assert {"-75.0 <-100.0 to  -32.6>", "0.14!"} <= set(found)
    assert any(text.startswith("n.c.") for text in found)
    assert any(text.endswith("D over P[a]") for text in found)


def test_survivals_limits_and_p_value(pages):
    median = next(row for row in pages["survival"] if row[0].startswith("Median"))
    assert median[1].startswith("n.c. <   2.5")
    assert any(text.endswith("!") for text in texts(pages["survival"]))


@pytest.mark.parametrize("kind", SPECS)
def test_groups_and_marks(pages, kind):
    found = " ".join(texts(pages[kind]))
    assert "Unknown" in found
    assert "P[a]" in found
    assert "Missing" not in found


@pytest.mark.parametrize("kind", ["summary", "survival"])
def test_a_zero(pages, kind):
    assert "none" in texts(pages[kind])
