"""Continuous summaries, tests and outputs from an ARS file; and what comes back from the ARS and ARM that we write."""

import json
import statistics

import pytest
from scipy import stats
from tests.exchange.test_ars import assert_valid, by_group, condition, load, rerun
from tests.support.studies import cli, write_library

import trialsql
from trialsql.exchange.arm import write_arm
from trialsql.exchange.ars import write_ars
from trialsql.spec.ars import read_specs

pytestmark = pytest.mark.slow

AGES = [30.0, 70.0, 65.0, 41.0, 80.0, 52.0, 66.0, 45.0, 90.0]
ADSL = {
    "STUDYID": ["X"] * 9,
    "USUBJID": [f"S{n}" for n in range(9)],
    "SAFFL": ["Y"] * 9,
    "TRT01A": [*"AAAABBBCC"],
    "SEX": [*"FFMUFMMFM"],
    "AGE": AGES,
}
# Its own AGE is that at the visit, at which everybody is old. S1 has two records in week 1.
ADVS = {
    "USUBJID": ["S0", "S1", "S1", "S2", "S4", "S5", "S1", "S4"],
    "AVISITN": [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 9.0],
    "AVAL": [1.0, 2.0, 4.0, 9.0, 16.0, 32.0, 64.0, 128.0],
    "AGE": [99.0] * 8,
}
ADTTE = {"USUBJID": ADSL["USUBJID"], "AVAL": AGES, "CNSR": [0.0] * 9}
METHODS = {
    "describe": ("Descriptive statistics", "n", "Mean", "90th percentile"),
    "subjects": ("Descriptive statistics", "Number of subjects", "Mean"),
    "count": ("Counts", "Count of subjects"),
    "anova": ("ANOVA", "P-value"),
    "chi": ("Chi-square test", "p-value"),
    "fisher": ("Fisher's exact test", "P-value"),
    "km": ("Kaplan-Meier estimates", "Median"),
    "two_way": ("ANOVA with treatment and site as factors", "P-value"),
    "yates": ("Continuity-corrected chi-square test", "P-value"),
    "mode": ("Descriptive statistics", "Mean", "Mode"),
}


@pytest.fixture
def adam(tmp_path):
    return write_library(tmp_path / "adam", adsl=ADSL, advs=ADVS, adtte=ADTTE)


def grouping(name, dataset, variable, **groups):
    listed = [{"id": key, "name": key, **condition(dataset, variable, *test)} for key, test in groups.items()]
    return {"id": name, "name": name, "dataDriven": False, "groups": listed}


def analysis(method, dataset, variable, by=(), across=(), **more):
    uses = [{"order": n, "groupingId": name, "resultsByGroup": name in by} for n, name in enumerate([*across, *by])]
    return {"id": "An", "methodId": method, "dataset": dataset, "variable": variable, "orderedGroupings": uses} | more


def event(adam, *analyses, **more):
    content = {
        "dataSubsets": [{"id": "old", **condition("ADSL", "AGE", "GE", "65")}],
        "analysisGroupings": [
            grouping("arm", "ADSL", "TRT01A", a=("EQ", "A"), b=("EQ", "B")),
            grouping("pooled", "ADSL", "TRT01A", a=("EQ", "A"), active=("IN", "B", "C")),
            grouping("with_total", "ADSL", "TRT01A", a=("EQ", "A"), total=("IN", "A", "B", "C")),
            grouping("sex", "ADSL", "SEX", f=("EQ", "F"), m=("EQ", "M")),
            grouping("age", "ADSL", "AGE", young=("LT", "65"), old=("GE", "65")),
            grouping("ages", "ADSL", "AGE", old=("GE", "65"), oldest=("GT", "79.5")),
            grouping("week", "ADVS", "AVISITN", w1=("EQ", "1"), w2=("EQ", "2")),
            {"id": "any_arm", "dataDriven": True, "groupingDataset": "ADSL", "groupingVariable": "TRT01A"},
        ],
        "methods": [
            {"id": key, "name": name, "operations": [{"id": each, "name": each} for each in operations]}
            for key, (name, *operations) in METHODS.items()
        ],
        "analyses": analyses,
    }
    (adam / "event.json").write_text(json.dumps(content | more), encoding="utf-8")
    return adam / "event.json"


def values(adam, wanted, operation):
    (written,) = rerun(event(adam, wanted), adam, adam.parent / "out.json")["analyses"]
    found = by_group(written).items()
    return {key[1:]: float(each["rawValue"]) for key, each in found if key[0] == operation and each["rawValue"]}


def test_declared_groups_select_the_records_and_all_of_them_count(adam):
    found = values(adam, analysis("describe", "ADVS", "AVAL", ["week", "arm"]), "Mean")
    assert found == {("w1", "a"): 4, ("w1", "b"): 24, ("w2", "a"): 64}


def test_a_subset_and_a_grouping_on_adsl_read_adsl_though_the_records_have_the_variable(adam):
    subset = analysis("describe", "ADVS", "AVAL", ["with_total", "week"], dataSubsetId="old")
    assert values(adam, subset, "n") == {("a", "w1"): 3, ("a", "w2"): 1, ("total", "w1"): 4, ("total", "w2"): 1}
    assert values(adam, analysis("describe", "ADVS", "AVAL", ["age"]), "n") == {("young",): 2, ("old",): 6}


def test_a_count_of_subjects_refuses_a_second_record(adam):
    with pytest.raises(trialsql.SpecError, match="Subject S1 has 2 records"):
        trialsql.run(event(adam, analysis("subjects", "ADVS", "AVAL", ["arm", "week"])))


def test_the_study_s_defaults_and_arm_labels_change_no_result(adam):
    (adam / "study.yaml").write_text("defaults: {where: SEX = 'F'}\nformats: {$TRT01A: {A: Both, B: Both}}")
    assert values(adam, analysis("count", "ADSL", "USUBJID", ["arm"]), "Count of subjects") == {("a",): 4, ("b",): 3}
    assert values(adam, analysis("describe", "ADSL", "AGE", ["arm"]), "Mean")["b",] == statistics.mean(AGES[4:7])


def chi_square(table):
    return stats.chi2_contingency(table, correction=False).pvalue


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        (analysis("anova", "ADSL", "AGE", across=["arm"]), stats.f_oneway(AGES[:4], AGES[4:7]).pvalue),
        (analysis("anova", "ADSL", "AGE", across=["pooled"]), stats.f_oneway(AGES[:4], AGES[4:]).pvalue),
        (analysis("chi", "ADSL", "USUBJID", across=["arm", "sex"]), chi_square([[2, 1], [1, 2]])),
        (analysis("chi", "ADSL", "USUBJID", across=["pooled", "age"]), chi_square([[2, 2], [2, 3]])),
        (analysis("chi", "ADSL", "SEX", across=["arm"]), chi_square([[2, 1, 1], [1, 2, 0]])),
        (analysis("chi", "ADVS", "USUBJID", across=["any_arm"]), chi_square([[3, 1], [2, 1], [0, 2]])),
        (analysis("fisher", "ADSL", "USUBJID", across=["arm", "age"]), stats.fisher_exact([[2, 2], [1, 2]]).pvalue),
    ],
)
def test_a_test_compares_the_declared_groups_and_nobody_else(wanted, expected, adam):
    assert list(values(adam, wanted, METHODS[wanted["methodId"]][1]).values()) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("wanted", "reason"),
    [
        (analysis("km", "ADVS", "AVAL", ["arm"]), "not plain descriptive statistics: Kaplan-Meier"),
        (analysis("mode", "ADVS", "AVAL", ["arm"]), "known by name: Mode"),
        (analysis("two_way", "ADSL", "AGE", across=["arm"]), "site as factors"),
        (analysis("yates", "ADSL", "SEX", across=["arm"]), "Continuity-corrected"),
        (analysis("anova", "ADSL", "AGE", across=["arm", "sex"]), "in one outcome"),
        (analysis("anova", "ADSL", "AGE", across=["with_total"]), "with_total may overlap"),
        (analysis("chi", "ADSL", "USUBJID", across=["arm", "ages"]), "ages may overlap"),
        (analysis("describe", "ADSL", "AGE", across=["arm"]), "across the groups of arm"),
    ],
)
def test_what_is_in_doubt_is_not_run(wanted, reason, adam):
    found = read_specs(event(adam, wanted))
    assert not found.specs and reason in found.skipped[0]


def test_an_output_is_one_table_only_if_all_of_its_analyses_run(adam):
    analyses = [
        analysis("describe", "ADSL", "AGE", ["arm"], id="Age"),
        analysis("anova", "ADSL", "AGE", across=["arm"], id="Test"),
        analysis("km", "ADSL", "AGE", ["arm"], id="Other"),
    ]
    holds = {"Whole": ["Age", "Test"], "Part": ["Age", "Other"]}
    items = [
        {"outputId": key, "sublist": {"listItems": [{"analysisId": a} for a in ids]}} for key, ids in holds.items()
    ]
    outputs = [{"id": key, "name": key, "displays": [{}]} for key in holds]
    path = event(adam, *analyses, outputs=outputs, mainListOfContents={"contentsList": {"listItems": items}})
    specs = {raw.values["id"]: raw for raw in read_specs(path).specs}
    assert list(specs) == ["Whole", "Age", "Test"]
    assert specs["Age"].notes == ["The output Part is not laid out as one table: Other is not run."]
    numbers = trialsql.run(path, id="Whole").tables["statistics"].to_pylist()
    p_values = [row["value"] for row in numbers if row["statistic"] == "p_value"]
    assert p_values == [pytest.approx(stats.f_oneway(AGES[:4], AGES[4:7]).pvalue)]


def test_counts_run_though_the_data_of_other_analyses_is_lacking(adam, tmp_path):
    analyses = [
        analysis("count", "ADSL", "USUBJID", ["arm"]),
        analysis("describe", "ADLB", "AVAL", ["arm"], id="Laboratory"),
        analysis("anova", "ADSL", "HEIGHTBL", across=["arm"], id="Height"),
    ]
    done = cli("run", event(adam, *analyses), "--out", tmp_path / "out", "--ars", tmp_path / "out.json")
    assert done.exit_code == 0
    assert "SKIPPED: Laboratory: the library adam has no dataset ADLB." in done.output
    assert "SKIPPED: Height: ADSL has no variable HEIGHTBL." in done.output
    assert ["results" in each for each in load(tmp_path / "out.json")["analyses"]] == [True, False, False]
    assert cli("run", event(adam, analyses[1]), "--out", tmp_path / "out").exit_code == 2


OWN = {
    "Plain": {
        "kind": "summary",
        "data": "adam.adsl",
        "total": True,
        "variables": [{"var": "AGE", "test": "anova"}, {"var": "SEX", "test": "chi_square"}],
    },
    "Kept": {"kind": "summary", "data": "adam.advs", "keep": {"max": "AVAL"}, "variables": "AVAL"},
    "Model": {"kind": "summary", "data": "adam.adsl", "model": {"method": "ancova", "response": "AGE"}},
    "Queried": {"kind": "occurrence", "any_label": "Any", "query": "SELECT USUBJID FROM adam.advs WHERE AVAL > 20"},
    "Women": {
        "kind": "occurrence",
        "data": "adam.advs",
        "any_label": "Any",
        "where": "SEX = 'F'",
        "compare": {"control": "C"},
    },
    "Times": {"kind": "survival", "data": "adam.adtte", "cnsr": "CNSR", "treatment": "TRT01A", "report": "table"},
    "Listed": {"kind": "listing", "data": "adam.advs", "derive": {"HALF": "AVAL / 2"}, "columns": ["USUBJID", "HALF"]},
}


@pytest.fixture
def own(adam):
    (adam / "study.yaml").write_text("control: B\nstyle: {cell: '{n} [{pct}]', significant: 15}")
    for name, keys in OWN.items():
        (adam / f"{name}.yaml").write_text(json.dumps({"id": name, **keys}))
    return [trialsql.run(adam / f"{name}.yaml", {"adam": adam}) for name in OWN]


def test_our_ars_runs_again_to_the_same_numbers_or_not_at_all(own, adam, tmp_path):
    write_ars(own, tmp_path / "ours.json")
    ours, again = load(tmp_path / "ours.json"), rerun(tmp_path / "ours.json", adam, tmp_path / "again.json")
    assert_valid(ours)
    ran = [(a, b) for a, b in zip(ours["analyses"], again["analyses"], strict=True) if "results" in b]
    for first, second in ran:
        assert by_group(second) == by_group(first), first["name"]
    methods = {first["methodId"] for first, _ in ran if not first["methodId"].endswith(".N")}
    plain = {"Plain.Statistics1", "Plain.Counts2", "Plain.anova.AllArms1", "Plain.chi_square.AllArms2"}
    assert methods == {*plain, "Women.Counts"}


def test_our_arm_gives_the_same_tables_away_from_the_study(own, adam, tmp_path):
    write_arm(own, tmp_path / "arm.xml")
    for result in own:
        again = trialsql.run(tmp_path / "arm.xml", {"adam": adam}, id=result.id)
        assert again.tables.get("printed") == result.tables.get("printed"), result.id
        for name, table in result.tables.items():
            texts = [field.name for field in table.schema if field.type == "string"]
            assert again.tables[name].select(texts) == table.select(texts), (result.id, name)
