"""Two proportions, in occurrence tables: against SAS's published results, hand derivations and SciPy."""

import csv
import math
import random
from collections import defaultdict

import pytest
from scipy.stats import binomtest, chi2, chi2_contingency
from tests.support.camis import assert_as_sas
from tests.support.cells import cells, printed
from tests.support.engines import assert_same_tables
from tests.support.outside import shared
from tests.support.studies import cli, write_library

import trialsql
from trialsql.errors import SpecError

pytestmark = pytest.mark.slow

EVERYTHING = ["cmh", "chi_square", "risk_difference", "relative_risk", "odds_ratio"]
SPEC = {"kind": "occurrence", "id": "t", "data": "adam.adae", "any_label": "Responders", "subgroup": "TRIAL"}


def write_trials(folder, trials):
    """Each trial is a list of strata (n1, denom1, n0, denom0), and perhaps the stratum's name."""
    adsl, responders = defaultdict(list), []
    for trial, strata in enumerate(trials):
        for place, (n1, denom1, n0, denom0, *name) in enumerate(strata):
            for arm, n, denom in (("A", n1, denom1), ("P", n0, denom0)):
                ids = [f"{trial}-{place}-{arm}{number}" for number in range(denom)]
                responders += ids[:n]
                adsl["USUBJID"] += ids
                for key, value in {"TRT01A": arm, "TRIAL": trial, "SITE": [*name, str(place)][0], "SAFFL": "Y"}.items():
                    adsl[key] += [value] * denom
    return {"adam": write_library(folder / "adam", adsl=adsl, adae={"USUBJID": responders})}


@pytest.fixture
def compared(tmp_path):
    def run(*trials, limits=None, **compare):
        spec = SPEC | {"limits": limits, "compare": {"control": "P", **compare}}
        return trialsql.run(spec, write_trials(tmp_path, trials))

    return run


def estimate(cell, name):
    return {"estimate": cell[name], "lower": cell[f"{name}_lower"], "upper": cell[f"{name}_upper"]}


def ends(cell, name):
    return {"lower": cell[f"{name}_lower"], "upper": cell[f"{name}_upper"]}


def active(result):
    return cells(result, column_label="A")


@pytest.mark.parametrize("method", ["clopper-pearson", "wilson", "wald"])
def test_limits_of_one_arm_equal_sas(compared, method):
    result = compared([(36, 154, 12, 77)], limits=method, tests="fisher")
    for case, cell in zip(("binomial_act", "binomial_pbo"), cells(result), strict=True):
        assert_as_sas(case, method, 100, **ends(cell, "pct"))


def test_limits_at_none_and_at_all(compared):
    none, every = cells(compared([(0, 12, 12, 12)], limits="clopper_pearson", tests="fisher"))
    assert (none["pct_lower"], every["pct_upper"]) == (0, 100)
    assert (none["pct_upper"], every["pct_lower"]) == pytest.approx((100 - 100 * 0.025 ** (1 / 12), 73.54), abs=0.005)
    result = compared([(0, 12, 12, 12)], limits="wilson", tests="fisher")
    assert active(result)[0]["pct_upper"] == pytest.approx(100 * binomtest(0, 12).proportion_ci(method="wilson").high)
    assert printed(result)[0][1:3] == ["0", "(0.0, 24.2)"]
    assert printed(compared([(0, 12, 12, 12)], limits="wald", tests="fisher"))[0][2] == "(NE, NE)"


def test_plain_comparisons_equal_sas(compared):
    first, second = active(compared([(36, 154, 12, 77)], [(22, 61, 39, 152)], tests=["fisher", *EVERYTHING]))
    assert_as_sas("two_proportions", "Relative risk, Wald", **estimate(first, "relative_risk"))
    assert_as_sas("two_proportions", "Odds ratio, Wald", **estimate(first, "odds_ratio"))
    assert_as_sas("two_proportions", "Risk difference", 100, estimate=first["risk_diff"])
    assert_as_sas("two_proportions", "Risk difference, Miettinen-Nurminen", 100, **ends(first, "risk_diff"))
    assert_as_sas("chisq_fisher", "Fisher", two_sided_p=second["p_value"])
    assert_as_sas("chisq_fisher", "Pearson", p=second["chi_square_p_value"])
    assert_as_sas("chisq_fisher", "Mantel-Haenszel", p=second["cmh_p_value"])
    assert_as_sas("chisq_fisher", "Odds ratio", **estimate(second, "odds_ratio"))
    for method in ("Wald", "Newcombe"):
        (cell,) = active(compared([(36, 154, 12, 77)], interval=method))
        assert_as_sas("two_proportions", f"Risk difference, {method}", 100, **ends(cell, "risk_diff"))


def test_stratified_comparisons_equal_sas(compared):
    strata = [(20, 40, 25, 49), (8, 12, 4, 10)]
    (cell,) = active(compared(strata, strata="SITE", tests=EVERYTHING, interval="sato"))
    assert_as_sas("cmh_1", "General association", p=cell["p_value"])
    for row, name, scale in (
        ("Odds ratio, Mantel-Haenszel", "odds_ratio", 1),
        ("Relative risk, Mantel-Haenszel", "relative_risk", 1),
        ("Risk difference, Mantel-Haenszel (Sato variance)", "risk_diff", 100),
    ):
        assert_as_sas("stratified_2x2", row, scale, **estimate(cell, name))
    (cell,) = active(compared(strata, strata="SITE", interval="newcombe"))
    row = "Risk difference, stratified Newcombe (Yan and Su)"
    assert_as_sas("stratified_2x2", row, 100, **estimate(cell, "risk_diff"))
    for age, cell in zip(("65-80", "<65"), active(compared(strata[:1], strata[1:], strata="SITE")), strict=True):
        assert_as_sas("stratified_2x2", f"Stratum {age}, Miettinen-Nurminen", 100, **estimate(cell, "risk_diff"))


def test_stratified_score_limits_equal_the_scoreci_macro(compared):
    by_level = defaultdict(lambda: defaultdict(list))
    with shared("reference/stratified_mn/sas_stratified.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            by_level[row["CONFLEV"]][row["sample"]].append(row)
    assert sum(map(len, by_level.values())) == 100
    for level, samples in by_level.items():
        trials = [[[int(row[key]) for key in ("e1", "n1", "e0", "n0")] for row in rows] for rows in samples.values()]
        found = active(compared(*trials, strata="SITE", confidence=level))
        for cell, (row, *_) in zip(found, samples.values(), strict=True):
            expected = {"lower": 100 * float(row["L_BOUND"]), "upper": 100 * float(row["U_BOUND"])}
            assert ends(cell, "risk_diff") == pytest.approx(expected, abs=1e-6)


def test_one_stratum_gives_the_plain_limits_also_at_the_edges(compared):
    trials = [[(n1, 5, n0, 7)] for n1 in (0, 1, 5) for n0 in (0, 3, 7)] + [[(1, 1, 0, 1)]]
    for interval in ("miettinen_nurminen", "newcombe", "wald"):
        plain, stratified = (active(compared(*trials, interval=interval, strata=each)) for each in ([], "SITE"))
        for one, other in zip(plain, stratified, strict=True):
            assert estimate(other, "risk_diff") == pytest.approx(estimate(one, "risk_diff"), abs=1e-5)


def test_strata_without_information_change_nothing(compared):
    strata = [(6, 10, 2, 10), (3, 5, 1, 5)]
    for cell in active(compared(strata, [*strata, (1, 1, 0, 0), (0, 0, 2, 4)], strata="SITE", tests=EVERYTHING)):
        assert cell["p_value"] == pytest.approx(chi2.sf(9 / (24 / 19 + 2 / 3), 1))
        assert estimate(cell, "odds_ratio") == pytest.approx({"estimate": 6, "lower": 1.172, "upper": 30.72}, rel=3e-4)


def test_satos_variance_and_an_arm_without_responders(compared):
    trials = [(6, 8, 1, 4), (2, 4, 1, 8)], [(3, 5, 0, 5), (2, 5, 0, 5)]
    result = compared(*trials, strata="SITE", interval="wald", tests=["cmh", "risk_difference", "odds_ratio"])
    first, second = active(result)
    assert list(estimate(first, "risk_diff").values()) == pytest.approx([43.75, 5.87, 81.63], abs=0.005)
    assert printed(result)[1][3:] == ["50.0 (19.0, 81.0)", "NE", "0.014"]
    assert second["odds_ratio"] is None
    footnotes = " ".join(result._document().footnotes)
    assert "Sato's variance" in footnotes
    assert "NE: not estimable, where an odds ratio would be 0 or infinite." in footnotes


def test_subjects_without_a_stratum_are_left_out_and_counted(compared):
    result = compared([(6, 10, 2, 10), (3, 5, 1, 5), (0, 4, 3, 3, None)], strata="SITE")
    (cell,) = active(result)
    assert (cell["denom"], cell["risk_diff"], cell["p_value_text"]) == (19, pytest.approx(40), "0.031")
    assert "missing SITE: 7 subjects" in " ".join(result._document().footnotes)
    assert "missing SITE: 7 subjects" in str(result.log)


def test_the_chi_square_tail_in_sql_keeps_its_digits_far_out(compared):
    tables = [(5, 10, 5, 10), (51, 100, 50, 100), (9, 12, 3, 11), (39, 40, 1, 40), (42, 43, 1, 43), (300, 301, 2, 400)]
    for (n1, denom1, n0, denom0), cell in zip(tables, active(compared(*zip(tables), tests="chi_square")), strict=True):
        expected = chi2_contingency([[n1, denom1 - n1], [n0, denom0 - n0]], correction=False).pvalue
        assert cell["p_value"] == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    draw = random.Random(3).choice
    adsl = [
        {"USUBJID": f"S{n}", "TRT01A": draw("ABP"), "SEX": draw("MF"), "SITE": draw([1, 2, 2.5]), "OLD": draw("YN")}
        for n in range(150)
    ]
    adae = [
        {"USUBJID": draw(adsl)["USUBJID"], "AEDECOD": draw(["Rash", "Flush"]), "AESEV": draw(["MILD", "SEVERE"])}
        for _ in range(160)
    ]
    datasets = {"adsl": adsl, "adae": adae}
    columns = {name: {key: [row[key] for row in rows] for key in rows[0]} for name, rows in datasets.items()}
    return adsl, adae, {"adam": write_library(tmp_path_factory.mktemp("adam"), **columns)}


def test_strata_follow_pools_grades_subgroups_and_one_sex_terms(study):
    adsl, adae, libraries = study
    spec = SPEC | {
        "population": "all",
        "subgroup": "OLD",
        "total": {"Active": ["A", "B"]},
        "levels": ["AEDECOD", "AESEV"],
    }
    compare = {"control": "P", "strata": ["SITE", "SEX"], "interval": "sato"}
    result = trialsql.run(spec | {"one_sex": {"female": "Flush"}, "compare": compare}, libraries)
    worst = {(event["USUBJID"], event["AEDECOD"]): event["AESEV"] for event in sorted(adae, key=lambda e: e["AESEV"])}
    found = cells(result, column_label="Active", depth=2)
    assert len(found) == 12
    for cell in found:
        strata = defaultdict(lambda: ([], []))
        for subject in adsl:
            if subject["OLD"] == cell["subgroup"] and (cell["level1"] == "Rash" or subject["SEX"] == "F"):
                has_it = worst.get((subject["USUBJID"], cell["level1"])) == cell["level2"]
                strata[subject["SITE"], subject["SEX"]][subject["TRT01A"] == "P"].append(has_it)
        both = [(a, p, len(a) * len(p) / len(a + p)) for a, p in strata.values() if a and p]
        excess = math.fsum(weight * (sum(a) / len(a) - sum(p) / len(p)) for a, p, weight in both)
        assert cell["risk_diff"] == pytest.approx(100 * excess / sum(weight for *_, weight in both))


@pytest.mark.parametrize("interval", ["miettinen_nurminen", "newcombe", "sato"])
def test_postgres_gives_duckdbs_numbers(study, postgres, interval):
    tests = EVERYTHING if interval == "sato" else "risk_difference"
    compare = {"control": "P", "strata": ["SITE", "SEX"], "interval": interval, "tests": tests}
    spec = SPEC | {"population": "all", "subgroup": [], "levels": "AEDECOD", "compare": compare}
    assert_same_tables(trialsql.run(spec, study[2], engine=postgres).tables, trialsql.run(spec, study[2]).tables, 1e-7)


@pytest.mark.parametrize(
    ("compare", "message"),
    [
        ({"strata": "SITE", "tests": "fisher"}, "None of the tests is stratified"),
        ({"interval": "sato"}, "Add strata"),
        ({"strata": "SIET"}, "Did you mean SITE"),
    ],
)
def test_strata_that_cannot_apply_are_refused(compared, compare, message):
    with pytest.raises(SpecError, match=message):
        compared([(1, 2, 1, 2)], **compare)


def test_compile_refuses_limits_by_their_key(tmp_path):
    library = write_trials(tmp_path, [[(1, 2, 1, 2)]])["adam"]
    spec = tmp_path / "t.yaml"
    spec.write_text("kind: occurrence\nid: t\ndata: adam.adae\nany_label: Any\nlimits: wilson\n", encoding="utf-8")
    found = cli("compile", spec, "--lib", f"adam={library}")
    assert found.exit_code
    assert "line 5: The limits of a percentage are not computed in SQL" in found.output
