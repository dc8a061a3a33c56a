"""ARS in both directions."""

import csv
import json

import jsonschema
import pytest
from scipy.stats import fisher_exact
from tests.support.exchange import SPECS, spec
from tests.support.outside import shared
from tests.support.studies import cli

import trialsql
from trialsql.errors import TrialSQLError
from trialsql.exchange.ars import write_ars
from trialsql.exchange.ars_results import operation_result
from trialsql.runner import Session
from trialsql.spec.ars import read_specs

pytestmark = pytest.mark.slow


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def assert_valid(event):
    jsonschema.validate(event, load(shared("data/ars/ars_ldm.schema.json")))


def by_group(analysis):
    """An analysis's results by operation and groups."""
    return {
        (
            result["operationId"],
            *(g.get("groupId", g.get("groupValue")) for g in result.get("resultGroups", [])),
        ): result
        for result in analysis.get("results", [])
    }


def rerun(source, adam, path):
    with Session({"adam": adam}) as session:
        write_ars([session.run(raw) for raw in read_specs(source).specs], path)
    return load(path)


@pytest.fixture(scope="module")
def example_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("ars")


@pytest.fixture(scope="module")
def common(example_folder):
    """CDISC's example as published, what the command said of it, and the event that it wrote."""
    source, out = shared("data/ars/Common_Safety_Displays.json"), example_folder
    done = cli(
        "run", source, "--lib", f"adam={shared('data/cdiscpilot01/adam')}", "--out", out, "--ars", out / "ars.json"
    )
    assert done.exit_code == 0, done.output
    return load(source), done.output, load(out / "ars.json")


def agreeing(published, written, wanted):
    """How many published results the analyses have; each must be reproduced to its published digits."""
    count = 0
    for theirs, ours in zip(published["analyses"], written["analyses"], strict=True):
        found = by_group(ours)
        for key, result in by_group(theirs).items() if wanted(theirs["id"]) else ():
            if result["rawValue"]:
                digits = min(12, len(result["rawValue"].partition(".")[2]) or 9)
                assert float(found[key]["rawValue"]) == pytest.approx(
                    float(result["rawValue"]), abs=0.51 * 10**-digits
                ), key
                assert found[key]["formattedValue"] == result["formattedValue"] or result["rawValue"] == "1", key
                count += 1
    return count


def test_the_1524_published_results(common):
    published, _, written = common
    summaries = ("An07_01_TEAE_Summ_ByTrt", "An07_09_Soc_Summ_ByTrt", "An07_10_SocPt_Summ_ByTrt")
    assert agreeing(published, written, lambda name: name in summaries) == 1524
    assert sum(len(a["results"]) for a in written["analyses"] if a["id"] in summaries) == 1524


def test_the_other_published_counts_and_p_values(common):
    published, _, written = common
    assert agreeing(published, written, lambda name: name.startswith("An07") and "_Comp_" in name) == 5
    assert agreeing(published, written, lambda name: "An07_02" <= name < "An07_09") == 42
    assert (
        agreeing(published, written, lambda name: name.startswith(("An01", "An03_02_AgeGrp_S", "An03_03_Sex_S"))) == 27
    )


def test_no_analysis_of_the_example_is_skipped(common):
    _, output, written = common
    assert "SKIPPED" not in output and all(analysis["results"] for analysis in written["analyses"])
    assert_valid(written)


def test_demographics_and_vital_signs_equal_the_values_recomputed_from_the_data(common):
    published, _, written = common
    with shared("data/ars/common_safety_displays_check.csv").open(encoding="utf-8") as stream:
        checks = list(csv.DictReader(stream))
    ours = {analysis["id"]: by_group(analysis) for analysis in written["analyses"]}
    wanted = {check["analysis"] for check in checks}
    theirs = [(a["id"], *each) for a in published["analyses"] if a["id"] in wanted for each in by_group(a).items()]
    assert len(theirs) == sum(len(ours[name]) for name in wanted) == 2163
    assert sum(check["reproducible"] == "true" for check in checks) == 2139
    for check, (name, key, result) in zip(checks, theirs, strict=True):
        assert (check["analysis"], check["operation"], check["raw_value"]) == (name, key[0], result["rawValue"])
        found = ours[name][key]
        assert float(found["rawValue"]) == pytest.approx(float(check["recomputed"]), rel=1e-9, abs=1e-9), key
        # The example prints minima and maxima with more decimals than their pattern has.
        if check["reproducible"] == "true" and not key[0].endswith(("Min", "Max")):
            assert found["formattedValue"].replace(" ", "") == result["formattedValue"].replace(" ", ""), (name, key)


def test_an_output_is_one_table(common, example_folder):
    def printed(name):
        with (example_folder / f"{name}.printed.csv").open(encoding="utf-8") as stream:
            return [[row[0], *row[2:]] for row in csv.reader(stream)]

    rows = printed("Table_14.1.1")
    headings = ["Age", "Age Group", "Sex", "Ethnicity", "Race", "Height"]
    assert [row[0] for row in rows if row[0] in headings] == headings
    assert ["Mean (SD)", "75.2 (8.59)", "75.7 (8.29)", "74.4 (7.89)", ""] in rows
    assert {"0.5934", "0.1409", "0.1262"} <= {row[-1] for row in rows}
    assert ["TEAE", "65 (75.6)", "77 (91.7)", "76 (90.5)"] in printed("Out14-3-1-1")


@pytest.fixture
def ours(adam, tmp_path):
    write_ars([trialsql.run(spec(name), {"adam": adam}) for name in SPECS], tmp_path / "ours.json")
    return load(tmp_path / "ours.json")


def test_our_specs_give_a_valid_event_whose_references_hold(ours):
    def values(node, wanted):
        if isinstance(node, dict):
            yield from (value for key, value in node.items() if wanted(key))
        for inner in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
            yield from values(inner, wanted)

    ids = list(values(ours, lambda key: key == "id"))
    assert len(ids) == len(set(ids))
    assert set(values(ours, lambda key: key.endswith("Id"))) <= set(ids)
    assert all(len(by_group(analysis)) == len(analysis["results"]) > 0 for analysis in ours["analyses"])
    assert_valid(ours)


def test_our_results_by_hand(ours):
    def raw(output, name):
        (analysis,) = (a for a in ours["analyses"] if a["id"].startswith(output) and a["name"].endswith(name))
        return {
            (key[0].rpartition(".")[2], *key[2:], (key[1] or "")[-1:]): r["rawValue"]
            for key, r in by_group(analysis).items()
        }

    terms = raw("Table_plain", "by AESOC, by AEDECOD")
    assert [terms[s, "Skin", "Rash", arm] for s in ("n", "pct") for arm in "12"] == ["1", "1", "25", "50"]
    assert terms["n", "Skin", "", "2"] == "1"
    assert raw("Table_grades", "by SEX, by AESOC, by AESEV")["n", "F", "Nervous", "Not mild", "1"] == "1"
    p_value = raw("Table_overview", "Serious: Fisher's exact test, A against B")["p_value", ""]
    assert float(p_value) == pytest.approx(fisher_exact([[1, 3], [1, 1]]).pvalue)


@pytest.mark.parametrize(
    ("cell", "statistic", "pattern", "text"),
    [
        ({"n": 1, "denom": 16, "pct": 6.25}, "pct", "(XX.X)", "( 6.3)"),
        ({"n": 1, "denom": 8, "pct": 12.5}, "pct", "XX", "13"),
        ({"p_value": 0.125}, "p_value", "X.XX", "0.13"),
        ({"risk_diff": -2.5}, "risk_diff", "XX", "-3"),
    ],
)
def test_a_formatted_half_rounds_away_from_zero(cell, statistic, pattern, text):
    assert operation_result("op", pattern, [], cell, statistic)["formattedValue"] == text


def test_our_event_runs_again_to_the_same_results(ours, adam, tmp_path):
    again = rerun(tmp_path / "ours.json", adam, tmp_path / "again.json")
    ran = [
        (first, second)
        for first, second in zip(ours["analyses"], again["analyses"], strict=True)
        if "results" in second
    ]
    names = " ".join(first["name"] for first, _ in ran)
    assert "Late" in names and "by SEX, by AESOC" in names and "by AESEV" not in names
    for first, second in ran:
        assert by_group(second) == by_group(first), first["name"]
    skipped = " ".join(read_specs(tmp_path / "ours.json").skipped)
    assert "Table_grades.Subset1 does not have one condition" in skipped
    assert "its operation is no plain count, percentage or p-value of Fisher's exact test: Risk difference" in skipped


def condition(dataset, variable, comparator, *values):
    return {"condition": {"dataset": dataset, "variable": variable, "comparator": comparator, "value": values}}


def event_with(subset, groupings=(), **analysis):
    """A count of subjects with an event in `subset`, by arm."""
    arms = [{"id": arm, "order": 1, **condition("ADSL", "TRT01A", "EQ", arm)} for arm in "AB"]
    ages = [
        {"id": name, "order": 1, **condition("ADSL", "AGE", word, "65")}
        for name, word in (("old", "GE"), ("young", "LT"))
    ]
    uses = [{"order": n, "groupingId": name, "resultsByGroup": True} for n, name in enumerate(groupings)]
    return {
        "analysisSets": [{"id": "safety", **condition("ADSL", "SAFFL", "EQ", "Y")}],
        "dataSubsets": [{"id": "subset", **subset}, {"id": "serious", **condition("ADAE", "AESER", "EQ", "Y")}],
        "analysisGroupings": [
            {"id": "arm", "dataDriven": False, "groups": arms},
            {"id": "age", "dataDriven": False, "groups": ages},
        ],
        "methods": [
            {"id": "count", "operations": [{"id": "n", "name": "Number of subjects"}]},
            {"id": "fisher", "name": "One-sided Fisher's test", "operations": [{"id": "p", "name": "P-value"}]},
        ],
        "analyses": [
            {"id": "An", "methodId": "count", "dataset": "ADAE", "variable": "USUBJID", "analysisSetId": "safety"}
            | {"dataSubsetId": "subset", "orderedGroupings": uses}
            | analysis
        ],
    }


def saved(event, adam):
    (adam / "event.json").write_text(json.dumps(event), encoding="utf-8")
    return adam / "event.json"


@pytest.mark.parametrize(
    ("subset", "groupings", "expected"),
    [
        (condition("ADAE", "ASTDY", "GT", "5.0"), ["arm"], {("A",): 1, ("B",): 1}),
        (condition("ADAE", "AETOXGR", "IN", "2", "3"), [], {(): 3}),
        (condition("ADAE", "TRTEMFL", "EQ"), ["arm"], {("A",): 1, ("B",): 0}),
        (
            {"compoundExpression": {"logicalOperator": "NOT", "whereClauses": [{"subClauseId": "serious"}]}},
            ["age", "arm"],
            {("old", "A"): 2, ("old", "B"): 0, ("young", "A"): 1, ("young", "B"): 1},
        ),
    ],
)
def test_conditions_take_their_variables_types(subset, groupings, expected, adam, tmp_path):
    (analysis,) = rerun(saved(event_with(subset, groupings), adam), adam, tmp_path / "out.json")["analyses"]
    assert {key[1:]: int(result["rawValue"]) for key, result in by_group(analysis).items()} == expected


@pytest.mark.parametrize(
    ("subset", "changes", "reason"),
    [
        ({"subClauseId": "subset"}, {}, "refers to itself"),
        ({}, {}, "does not have one condition"),
        (condition("ADLB", "AVAL", "GT", "1"), {}, "rests on ADLB"),
        (condition("ADAE", "AESER", "EQ", "Y", "N"), {}, "does not suit its values"),
        ({"subClauseId": "serious"}, {"analysisSetId": "lost"}, "the analysis set lost is not defined"),
        ({"subClauseId": "serious"}, {"methodId": "fisher"}, "not the p-value alone of"),
        ({"subClauseId": "serious"}, {"variable": "AESEQ"}, "it analyses AESEQ"),
    ],
)
def test_nothing_is_guessed(subset, changes, reason, adam):
    found = read_specs(saved(event_with(subset, **changes), adam))
    assert not found.specs and reason in found.skipped[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"analyses": [', "line 2: It is not valid JSON"),
        ('{"rows": []}', "not an ARS reporting event"),
        ("[" * 100_000, "nested too deep"),
        ('{"analyses": [{"id": "a"}]}', "analyses.0.methodId: Field required"),
    ],
    ids=["cut", "other", "deep", "incomplete"],
)
def test_files_that_are_not_ars(text, message, tmp_path):
    (tmp_path / "event.json").write_text(text, encoding="utf-8")
    with pytest.raises(TrialSQLError, match=message):
        read_specs(tmp_path / "event.json")
