"""Tests and limits in summaries: against SAS's published results, hand derivations and SciPy."""

import csv
import json
import random

import jsonschema
import numpy as np
import pytest
from scipy import stats
from tests.support.camis import assert_as_sas, camis_rows
from tests.support.engines import assert_same_tables
from tests.support.outside import shared
from tests.support.studies import cli, write_library
from tests.support.summaries import numbers, summarise

import trialsql
from trialsql.errors import SpecError

pytestmark = pytest.mark.slow

SPEC = {"kind": "summary", "id": "t", "data": "adam.adsl", "population": "all", "treatment": "ARM"}


@pytest.fixture
def summary(tmp_path):
    """Runs a spec on an ADSL given by column."""

    def run(columns, **spec):
        adsl = {"USUBJID": [f"S{n}" for n in range(len(columns["ARM"]))]} | columns
        return trialsql.run(SPEC | spec, {"adam": write_library(tmp_path / "adam", adsl=adsl)})

    return run


def by_arm(**values):
    return {"ARM": [arm for arm, own in values.items() for _ in own], "X": [x for own in values.values() for x in own]}


def camis(name, arm, value):
    rows = camis_rows(name)
    return {"ARM": [row[arm] for row in rows], "X": [float(row[value]) for row in rows]}


def found(result, table="comparisons", **wanted):
    return [row for row in result.tables[table].to_pylist() if all(row[key] == wanted[key] for key in wanted)]


def one(result, table="comparisons", **wanted):
    (row,) = found(result, table, **wanted)
    return row


def picked(row, names):
    """The row's values under SAS's names: `t=statistic df` gives t and df."""
    return {name.partition("=")[0]: row[name.rpartition("=")[2]] for name in names.split()}


def footnotes(result):
    return " ".join(result._document().footnotes)


@pytest.mark.parametrize("case", ["ttest_d1", "ttest_d2"])
@pytest.mark.parametrize(("test", "row"), [("t_test", "Pooled"), ("welch", "Satterthwaite")])
def test_t_tests_equal_sas(summary, case, test, row):
    result = summary(camis(case, "trt_grp", "WtGain"), variables="X", compare={"control": "treatment", "tests": test})
    assert_as_sas(case, row, **picked(one(result), "estimate se lower upper df t=statistic p=p_value"))


def test_paired_t_tests_equal_sas(summary):
    changes = [float(row["SBPbefore"]) - float(row["SBPafter"]) for row in camis_rows("ttest_pressure")]
    scores = [float(row["score"]) - 30 for row in camis_rows("ttest_read")]
    differences = [float(row["TRT_B"]) - float(row["TRT_A"]) for row in camis_rows("WilcoxonSignedRank_TTR")]
    columns = by_arm(A=changes, B=scores, C=differences[:240], D=differences[:19])
    a, b, c, d = found(summary(columns, variables={"var": "X", "test": "paired_t"}))
    assert_as_sas(
        "ttest_paired", "before - after", **picked(a, "mean=estimate se lower upper df t=statistic p=p_value")
    )
    assert_as_sas("ttest_one", "score", **picked(b, "se df t=statistic p=p_value"))
    for case, row in (("univariate_240", c), ("univariate_19", d)):
        assert_as_sas(case, "Tests for location", **picked(row, "t=statistic t_p=p_value"))


def test_rank_tests_equal_sas(summary):
    births, variable = camis("ranksum_bw", "grp", "bw"), {"var": "X", "test": "kruskal_wallis"}
    result = summary(births, variables=variable, compare={"control": "ns", "tests": "wilcoxon"})
    row = one(result, test="wilcoxon")
    assert_as_sas("wilcoxon", "With continuity correction (default)", **picked(row, "z=statistic p=p_value"))
    assert_as_sas("wilcoxon", "Hodges-Lehmann", **picked(row, "estimate lower upper"))
    assert_as_sas("wilcoxon", "Kruskal-Wallis", **picked(one(result, column_label=None), "chisq=statistic p=p_value"))
    row = one(summary(births, variables="X", compare={"control": "ns", "tests": "wilcoxon_exact"}))
    assert_as_sas("wilcoxon", "Exact", p=row["p_value"])
    assert_as_sas("wilcoxon", "Hodges-Lehmann, exact", **picked(row, "lower upper"))
    row = one(summary(camis("iris_sub", "Species", "Sepal_Width"), variables=variable))
    assert_as_sas("kruskal_wallis", "Kruskal-Wallis", **picked(row, "chisq=statistic p=p_value"))


def test_one_way_anova_equals_sas(summary):
    rows = camis_rows("sas_disease")
    values = [float(row["y"]) if row["y"].isdigit() or row["y"][1:].isdigit() else None for row in rows]
    columns = {"ARM": [f"{row['drug']}-{row['disease']}" for row in rows], "X": values}
    row = one(summary(columns, variables={"var": "X", "test": "anova"}))
    assert_as_sas("anova", "Model", **picked(row, "df f=statistic p=p_value"))
    assert_as_sas("anova", "Error", df=row["df_denominator"])


@pytest.mark.parametrize(
    ("case", "stratum", "arm", "outcome", "is_subset"),
    [
        ("cmh_1", "AGEGR1", "TRTP", "SEX", True),
        ("cmh_2", "AGEGR1", "TRTP", "SEX", False),
        ("cmh_3", "RACE", "TRTP", "SEX", False),
        ("cmh_6", "SEX", "TRTP", "AVAL", True),
        ("cmh_9", "SITEID", "TRTP", "AVAL", False),
        ("cmh_10", "TRTP", "AVAL", "AGEGR1N", False),
    ],
)
def test_the_three_cmh_statistics_equal_sas(summary, case, stratum, arm, outcome, is_subset):
    rows = [row for row in camis_rows("adcibc") if not is_subset or (row["TRTPN"] != "54" and row["AGEGR1"] != ">80")]
    sources = {"ARM": arm, "X": outcome, "STRATUM": stratum}
    columns = {
        key: [float(r[name]) if name in ("AVAL", "AGEGR1N") else r[name] for r in rows] for key, name in sources.items()
    }
    names = {
        "cmh": "General association",
        "cmh_row_means": "Row mean scores differ",
        "cmh_correlation": "Nonzero correlation",
    }
    variables = [{"var": "X", "type": "categorical", "label": test, "test": test} for test in names]
    result = summary(columns, variables=variables, compare={"strata": "STRATUM"})
    for test, name in names.items():
        assert_as_sas(case, name, **picked(one(result, test=test), "chisq=statistic df p=p_value"))


def test_missing_values_missing_arms_pools_and_empty_levels_are_in_no_test(summary):
    columns = by_arm(A=[*"aaab", None], B=[*"abbbc", None, None], C=[*"bccc"])
    columns = {"ARM": [*columns["ARM"], None], "X": [*columns["X"], "a"]}
    variables = [
        {"var": "X", "label": test, "test": test, "format": [*"abcd"], "total": True}
        for test in ("fisher", "chi_square")
    ]
    result = summary(columns, variables=variables, total=True, arms=[*"ABCD"])
    fisher, chi_square = found(result, "statistics", statistic="p_value")
    assert (fisher["column_label"], fisher["value"], fisher["text"]) == (None, pytest.approx(37 / 429), "0.086")
    assert chi_square["value"] == pytest.approx(stats.chi2_contingency([[3, 1, 0], [1, 3, 1], [0, 1, 3]]).pvalue)
    assert one(result, test="chi_square")["df"] == 4


def test_a_table_too_large_for_fishers_test_is_refused_at_its_variable(summary):
    columns = by_arm(**{arm: [*"abcdef"] * 100 + [arm.lower()] for arm in "ABCDEF"})
    with pytest.raises(SpecError, match=r"too large for Fisher's exact test\. Pool categories"):
        summary(columns, variables={"var": "X", "test": "fisher"})


@pytest.mark.parametrize(
    ("columns", "test", "reason"),
    [
        (by_arm(A=[0.1 + 0.2, 0.3, 0.3], B=[0.7] * 3), "anova", "the values do not vary"),
        (by_arm(A=[1.0], B=[2.0]), "anova", "too few values"),
        (by_arm(A=[1.0, 2.0], B=[None]), "kruskal_wallis", "fewer than two arms"),
        (by_arm(A=[1.0, 1.0], B=[1.0]), "kruskal_wallis", "the values do not vary"),
        (by_arm(A=["a", "a"], B=["a", None]), "fisher", "one category"),
        (by_arm(A=[None], B=[None]), "cmh", "fewer than two arms"),
    ],
)
def test_what_is_not_estimable_says_why(summary, columns, test, reason):
    result = summary(columns, variables={"var": "X", "test": test})
    assert picked(one(result, "statistics", statistic="p_value"), "value text") == {"value": None, "text": "NE"}
    assert reason in footnotes(result)


def test_two_samples_that_are_too_small_give_an_estimate_without_limits(summary):
    compare = {"control": "P", "tests": ["welch", "wilcoxon"]}
    result = summary(by_arm(A=[5.0], B=[None], P=[1.0, 2.0]), variables="X", compare=compare)
    rows = [(row["column_label"], row["estimate"], row["lower"], bool(row["reason"])) for row in found(result)]
    assert sorted(rows, key=str) == [("A", 3.5, None, True)] * 2 + [("B", None, None, True)] * 2


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"variables": {"var": "X", "test": "fisher"}}, "fisher is no test for continuous values"),
        ({"variables": {"var": "ARM", "test": "anova"}}, "anova is no test for counts"),
        ({"compare": {"control": "P", "tests": "cmh"}}, "cmh needs a categorical variable"),
        ({"compare": {"control": "P", "tests": ["t_test", "welch"]}}, "Keep one"),
        ({"compare": {"control": "P", "strata": "ARM"}}, "None of the tests is stratified"),
        ({"compare": True}, "No control arm is named"),
        ({"limits": "wilson"}, "limits is for percentages"),
        ({"variables": {"var": "ARM", "compare": "Q"}, "compare": "P"}, "ARM has no level Q"),
        ({"compare": {"control": "P", "tests": "wilcoxon_exact"}}, "too large for the exact Wilcoxon test"),
    ],
)
def test_a_test_that_cannot_apply_is_refused(summary, spec, message):
    with pytest.raises(SpecError, match=message):
        summary(by_arm(A=range(80), P=range(80)), **{"variables": "X"} | spec)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Some subjects lack a site, a visit or a value."""
    draw = random.Random(8)
    adsl = [
        {
            "USUBJID": f"S{n}",
            "ARM": draw.choice("ABP"),
            "SEX": draw.choice("MF"),
            "SITE": draw.choice([*"123123", None]),
        }
        for n in range(160)
    ]
    adlb = [
        {
            "USUBJID": subject["USUBJID"],
            "AVISIT": visit,
            "AVAL": draw.choice([None, *range(-5, 20)]),
            "LAB": subject["SITE"],
        }
        | {"BNRIND": draw.choice("HN"), "ANRIND": draw.choice([*"HNNL", None])}
        for subject in adsl
        for visit in ("Week 1", "Week 2")
        if draw.random() < 0.9
    ]
    datasets = {"adsl": adsl, "adlb": adlb}
    columns = {name: {key: [row[key] for row in rows] for key in rows[0]} for name, rows in datasets.items()}
    subjects = {subject["USUBJID"]: subject for subject in adsl}
    libraries = {"adam": write_library(tmp_path_factory.mktemp("adam"), **columns)}
    return adsl, [subjects[row["USUBJID"]] | row for row in adlb], libraries


GROUPED = SPEC | {"data": "adam.adlb", "by": "AVISIT", "subgroup": "SEX", "total": {"Active": ["A", "B"], "All": "all"}}
ARMS = {"A": "A", "B": "B", "P": "P", "Active": "AB"}
EVERYTHING = GROUPED | {
    "variables": [
        {"var": "AVAL", "test": "kruskal_wallis"},
        {"var": "ANRIND", "denominator": "observed", "test": "cmh_row_means"},
        {"label": "High", "where": "ANRIND = 'H'", "test": "fisher"},
        {"label": "Newly high", "where": "ANRIND = 'H'", "at_risk": "BNRIND = 'N'", "test": "chi_square"},
    ],
    "compare": {
        "control": "P",
        "strata": "SITE",
        "interval": "sato",
        "tests": ["cmh", "risk_difference", "welch", "wilcoxon"],
    },
    "limits": "wilson",
}


def test_values_are_tested_within_each_group_and_pooled_column(study):
    _, records, libraries = study
    result = trialsql.run(
        GROUPED
        | {
            "variables": {"var": "AVAL", "test": "anova"},
            "compare": {"control": "P", "tests": ["t_test", "wilcoxon"]},
            "across": "BNRIND",
        },
        libraries,
    )
    assert len(found(result)) == 2 * 2 * 2 * (1 + 3 * 2)
    for row in found(result):
        group = [
            r for r in records if (r["SEX"], r["AVISIT"], r["BNRIND"]) == (row["subgroup"], row["by1"], row["across"])
        ]
        values = {
            label: [r["AVAL"] for r in group if r["ARM"] in arms and r["AVAL"] is not None]
            for label, arms in ARMS.items()
        }
        arm, control = values.get(row["column_label"]), values["P"]
        if row["test"] == "anova":
            expected = stats.f_oneway(values["A"], values["B"], control)
        elif row["test"] == "t_test":
            expected = stats.ttest_ind(arm, control)
        else:
            expected = stats.mannwhitneyu(arm, control, method="asymptotic")
            assert row["estimate"] == np.median(np.subtract.outer(arm, control))
        assert row["p_value"] == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("strata", ["SITE", "LAB"])
def test_stratified_differences_take_the_denominators_of_the_percentages(study, strata):
    adsl, records, libraries = study
    result = trialsql.run(EVERYTHING | {"compare": EVERYTHING["compare"] | {"strata": strata}}, libraries)
    rows = found(result, test="risk_difference")
    assert len(rows) == 2 * 2 * 3 * 5
    for row in rows:
        group = [r for r in records if r["AVISIT"] == row["by1"]]
        # A subject without a record has no stratum that only the records have.
        at_risk = {
            "ANRIND": [r for r in group if r["ANRIND"]],
            "High": adsl if strata == "SITE" else group,
            "Newly high": [r for r in group if r["BNRIND"] == "N"],
        }[row["variable"]]
        counted = {r["USUBJID"] for r in group if r["ANRIND"] == (row["level"] or "H")}
        differences, weights = [], []
        for site in "123":
            here = [r for r in at_risk if (r["SITE"], r["SEX"]) == (site, row["subgroup"])]
            arm, control = (
                [r["USUBJID"] in counted for r in here if r["ARM"] in ARMS[label]]
                for label in (row["column_label"], "P")
            )
            if arm and control:
                differences.append(100 * (np.mean(arm) - np.mean(control)))
                weights.append(len(arm) * len(control) / len(arm + control))
        assert row["estimate"] == pytest.approx(np.average(differences, weights=weights))
    if strata == "SITE":
        assert f"missing SITE: {sum(not subject['SITE'] for subject in adsl)} subjects" in footnotes(result)


def test_a_where_row_is_tested_against_the_rest_of_its_denominator(summary):
    columns = by_arm(A=[1] * 6 + [0] * 4 + [1] * 3 + [0] * 2, P=[1] * 2 + [0] * 8 + [1] + [0] * 4)
    columns["SITE"] = ([1] * 10 + [2] * 5) * 2
    row = {"label": "Responders", "where": "X = 1", "test": "cmh", "limits": "clopper_pearson"}
    compare = {"control": "P", "strata": "SITE", "tests": ["cmh", "fisher", "odds_ratio"]}
    result = summary(columns, where="X = 1", variables=row, compare=compare)
    assert [each["statistic"] for each in found(result, test="cmh")] == pytest.approx([4.6636] * 2, abs=5e-5)
    numbers = {each["statistic"]: each["value"] for each in found(result, "statistics", column_label="A")}
    assert numbers["odds_ratio"] == pytest.approx(6)
    assert numbers["fisher_p_value"] == pytest.approx(stats.fisher_exact([[9, 6], [3, 12]]).pvalue)
    assert numbers["pct_lower"] == pytest.approx(100 * stats.binomtest(9, 15).proportion_ci().low)


def test_a_stratum_that_changes_within_a_group_is_refused(study):
    spec = SPEC | {
        "data": "adam.adlb",
        "variables": {"where": "AVAL > 0"},
        "compare": {"control": "P", "strata": "BNRIND"},
    }
    with pytest.raises(SpecError, match="have records in several strata"):
        trialsql.run(spec, study[2])


def test_compile_refuses_each_key_that_the_run_finishes(study):
    with pytest.raises(SpecError) as refusal:
        trialsql.compile(EVERYTHING, libraries=study[2])
    assert all(f"The results of {key} are" in str(refusal.value) for key in ("compare", "limits", "test"))


def test_postgres_gives_duckdbs_numbers(study, postgres):
    assert_same_tables(
        trialsql.run(EVERYTHING, study[2], engine=postgres).tables, trialsql.run(EVERYTHING, study[2]).tables
    )


def test_spark_gives_duckdbs_numbers(study, spark):
    compare = {"control": "P", "strata": "SITE", "tests": ["cmh", "risk_difference", "odds_ratio", "wilcoxon"]}
    spec = EVERYTHING | {"subgroup": [], "total": False, "variables": EVERYTHING["variables"][::2], "compare": compare}
    assert_same_tables(trialsql.run(spec, study[2], engine=spark).tables, trialsql.run(spec, study[2]).tables, 1e-7)


def test_columns_beside_the_arms_are_shared_by_variables_with_other_lines(summary):
    variables = [{"var": "X", "test": "anova"}, {"where": "X > 1", "test": "fisher", "limits": "wilson"}]
    result = summary(by_arm(A=[1, 2, 3], P=[0, 1, 2]), variables=variables, compare={"control": "P", "beside": True})
    headers = [row for row in result.tables["printed"].to_pylist() if row["depth"] is None]
    assert sum("p-value" in text for row in headers for text in list(row.values())[2:]) == 2


def test_overlapping_populations_are_each_stratified(study):
    spec = EVERYTHING | {
        "total": False,
        "variables": EVERYTHING["variables"][2],
        "compare": {"control": "P", "strata": "SITE", "interval": "sato"},
    }
    by_sex = trialsql.run(spec, study[2])
    overlapping = trialsql.run(
        spec | {"subgroup": [], "populations": {"Men": "SEX = 'M'", "Adults": "SEX ne ''"}}, study[2]
    )
    expected = [row["p_value"] for row in found(by_sex, subgroup="M")]
    assert [row["p_value"] for row in found(overlapping, subgroup="Men")] == pytest.approx(expected)


def test_ars_has_every_number_of_every_test(study, tmp_path):
    (tmp_path / "t.yaml").write_text(json.dumps(EVERYTHING), encoding="utf-8")
    options = ["--lib", f"adam={study[2]['adam']}", "--out", tmp_path, "--format", "html", "--ars", tmp_path / "e.json"]
    assert cli("run", tmp_path / "t.yaml", *options).exit_code == 0
    event = json.loads((tmp_path / "e.json").read_text(encoding="utf-8"))
    jsonschema.validate(event, json.loads(shared("data/ars/ars_ldm.schema.json").read_text(encoding="utf-8")))
    results = [result for analysis in event["analyses"] for result in analysis["results"]]
    with (tmp_path / "t.statistics.csv").open(encoding="utf-8") as file:
        numbers = list(csv.DictReader(file))
    for name in ("p_value", "wilcoxon_p_value", "risk_diff", "mean_diff_lower", "hodges_lehmann", "pct_upper"):
        expected = sorted(float(row["value"]) for row in numbers if row["statistic"] == name and row["value"])
        written = (each["rawValue"] for each in results if each["operationId"].endswith(f".{name}"))
        assert expected
        assert sorted(map(float, filter(None, written))) == pytest.approx(expected)


def test_a_test_that_spans_the_baselines_leaves_each_column_its_own_comparison():
    shifts = {"A": ["LH", "LH", "LL", "HH", "HL", "HL", "HL"], "P": ["LH", "LL", "LL", "HH", "HH", "HH", "HL"]}
    records = [(f"{arm}{n}", *shift) for arm, own in shifts.items() for n, shift in enumerate(own)]
    result = summarise(
        "BNRIND ANRIND",
        records,
        {record[0]: record[0][0] for record in records},
        across="BNRIND",
        variables={"var": "ANRIND", "denominator": "observed", "test": "cmh"},
        compare={"control": "P", "strata": "BNRIND", "tests": ["risk_difference"]},
    )
    differences = numbers(result, by="across", level="H", statistic="risk_diff")
    assert differences == pytest.approx({"L": 100 * (2 / 3 - 1 / 3), "H": 100 * (1 / 4 - 3 / 4)})
