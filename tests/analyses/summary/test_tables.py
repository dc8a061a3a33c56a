"""A summary's layouts, its query, its trace, its metadata, and its refusals."""

import json
import re

import pytest
from tests.support.studies import cli
from tests.support.summaries import numbers, printed, spec, study, summarise

import trialsql

ARMS = {"1": "A", "2": "A", "3": "B", "4": "B"}
COLUMNS = "PARAM AVISIT AVAL CHG BNRIND ANRIND"
RECORDS = [
    ("1", "ALT", "Baseline", 10, None, "N", "N"), ("1", "ALT", "Week 2", 50, 40, "N", "H"),
    ("2", "ALT", "Baseline", 20, None, "N", "N"), ("2", "ALT", "Week 2", 30, 10, "N", "N"),
    ("3", "ALT", "Baseline", 60, None, "H", "H"), ("3", "ALT", "Week 2", 70, 10, "H", "H"),
]  # fmt: skip
BY_VISIT = {"by": ["PARAM", "AVISIT"], "variables": ["AVAL", "CHG"], "stats": ["n", "mean"]}
HIGH = {"label": "High", "where": "ANRIND = 'H'", "at_risk": "BNRIND = 'N'"}
MIXED = {"keep": {"max": "AVAL"}, "variables": ["AVAL", "ANRIND", HIGH], "total": True}


@pytest.fixture(scope="module")
def adam(tmp_path_factory):
    return study(tmp_path_factory.mktemp("summary"), COLUMNS, RECORDS, ARMS, SEX=list("FMFM"), COMPFL=list("YNYY"))


@pytest.fixture
def run(adam):
    return lambda **keys: trialsql.run(spec(**keys), {"adam": adam})


@pytest.fixture
def command(adam, tmp_path):
    def call(verb, keys, *arguments):
        (tmp_path / "t.yaml").write_text(json.dumps(spec(**keys), indent=1), encoding="utf-8")
        return cli(verb, tmp_path / "t.yaml", "--lib", f"adam={adam}", *arguments)

    return call


def test_value_and_change_side_by_side(run):
    result = run(**BY_VISIT, columns=["arm", "variable"])
    assert printed(result, headers=True) == ["|A (N=2)|A (N=2)|B (N=2)|B (N=2)", "|AVAL|CHG|AVAL|CHG"]
    assert printed(result) == [
        "PARAM: ALT",
        *("Baseline", "  n|2||1", "  Mean|15.0||60.0"),
        *("Week 2", "  n|2|2|1|1", "  Mean|40.0|25.0|70.0|10.0"),
    ]


def test_statistics_as_columns_with_arms_outside_visits(run):
    result = run(**BY_VISIT, columns=["variable", "statistic"], rows=["PARAM", "arm", "AVISIT"])
    assert printed(result) == [
        "PARAM: ALT",
        *("A (N=2)", "  Baseline|2|15.0", "  Week 2|2|40.0|2|25.0"),
        *("B (N=2)", "  Baseline|1|60.0", "  Week 2|1|70.0|1|10.0"),
    ]
    assert result.tables["statistics"]["value"].to_pylist() == [2, 15, 2, 40, 2, 25, 1, 60, 1, 70, 1, 10]


def test_the_result_has_its_fixed_columns_and_one_row_for_each_printed_number(run):
    table = run(by="AVISIT", variables="CHG", stats="{mean} ({sd})").tables["statistics"]
    assert table.column_names[:9] == "subgroup by1 variable level across column_label statistic value text".split()  # noqa: SIM905
    assert table["text"].to_pylist() == ["25.0", "21.21", "10.0", ""]


def test_each_subgroup_is_a_table_with_its_own_sizes(run):
    result = run(subgroup="SEX", variables=HIGH)
    assert printed(result, headers=True) == ["SEX: F", "|A (N=1)|B (N=1)", "SEX: M", "|A (N=1)|B (N=1)"]
    assert printed(result) == ["High|1/1 (100.0)|0/0", "High|0/1|0/0"]


def test_populations_that_overlap_stand_side_by_side(run):
    populations = {"Completers": "COMPFL", "All": "SAFFL"}
    result = run(
        populations=populations, columns=["subgroup", "arm"], variables="AVAL", stats="mean", keep={"max": "AVAL"}
    )
    assert printed(result, headers=True) == ["|Completers|Completers|All|All", "|A (N=1)|B (N=2)|A (N=2)|B (N=2)"]
    assert printed(result) == ["AVAL", "  Mean|50.0|70.0|40.0|70.0"]


@pytest.mark.parametrize("keys", [BY_VISIT, {"across": "BNRIND", "variables": "AVAL"}])
def test_no_records_is_a_table_that_says_so(run, keys):
    result = run(**keys, where="AVAL > 1000")
    assert printed(result, headers=True)[-1].endswith("|A (N=2)|B (N=2)")
    assert "No records" in result._repr_html_()


def test_the_sql_is_one_query_that_gives_the_numbers(run, adam):
    result = run(**MIXED, by="PARAM")
    rows = trialsql.connect({"adam": adam}).sql(result.sql).to_arrow_table().to_pylist()
    keys = "variable level column_label statistic"
    assert {tuple(map(row.get, keys.split())): row["value"] for row in rows} == numbers(result, by=keys)
    assert result.sql.count(";\n") == 1


def test_a_feature_that_is_not_used_leaves_no_trace_in_the_sql(run):
    sql = run(data="adam.adsl", variables="SEX").sql
    assert not [
        word for word in ("value_counts", "by_groups", "across_levels", "rank()", "subject_flags") if word in sql
    ]


@pytest.mark.parametrize(
    ("keys", "row", "column", "records"),
    [
        (MIXED, "AVAL > Mean (SD)", "A", ["1,2,50", "2,4,30"]),
        (MIXED, "H", "Total", ["1,2,H", "3,6,H"]),
        (MIXED, "Missing", "B", ["4,,"]),
        (MIXED, "High", "Total", ["1,2"]),
        (MIXED | {"across": "BNRIND"}, "Missing", "B > Missing", ["4,,"]),
        (BY_VISIT, "Week 2 > CHG", "B", ["3,6,10"]),
        ({"variables": "AVAL", "keep": {"mean": "AVAL"}}, "AVAL", "B", ["3,5,60", "3,6,70"]),
    ],
)
def test_the_records_behind_a_cell(command, keys, row, column, records):
    assert command("trace", keys, "--row", row, "--column", column, "--csv").stdout.splitlines()[1:] == records


def test_compare_names_the_number_that_differs(command, tmp_path):
    for name, where in (("a", "AVAL > 0"), ("b", "AVAL ne 30")):
        command("run", BY_VISIT | {"where": where}, "--out", tmp_path / name)
    compared = cli("compare", *(tmp_path / name / "t.statistics.csv" for name in "ab"))
    assert compared.exit_code == 1
    assert "Week 2" in compared.stdout
    assert "Baseline" not in compared.stdout


def test_ars_has_every_number(command, tmp_path):
    assert command("run", MIXED, "--out", tmp_path, "--ars", tmp_path / "ars.json").exit_code == 0
    analyses = {each["name"]: each for each in json.loads((tmp_path / "ars.json").read_bytes())["analyses"]}

    def results(name, operation):
        return [each["rawValue"] for each in analyses[name]["results"] if each["operationId"].endswith(operation)]

    assert (analyses["AVAL"]["variable"], results("AVAL", ".mean")) == ("AVAL", ["40", "70", "50"])
    assert results("ANRIND", ".n") == ["1", "1", "2", "1", "0", "1", "0", "1", "1"]
    assert (results("High", ".denom"), results("High", ".pct")) == (["2", "0", "2"], ["50", "", "50"])


def test_a_spec_comes_back_from_arm(command, run, adam, tmp_path):
    keys = MIXED | {"stats": ["n", {"Range": "{min} to {max}"}], "where": "PARAM = 'ALT'", "subgroup": "SEX"}
    assert command("run", keys, "--out", tmp_path, "--arm", tmp_path / "arm.xml").exit_code == 0
    assert printed(trialsql.run(tmp_path / "arm.xml", {"adam": adam})) == printed(run(**keys))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "has no variables"),
        ({"variables": "AVL"}, "Did you mean AVAL"),
        ({"variables": {"var": "AVAL", "stats": "{mean} ({stdev})"}}, "stdev is not a known statistic"),
        ({"variables": {"var": "AVAL", "stats": [{"mean": None}]}}, "template in quotes"),
        ({"variables": {"var": "AVAL", "stats": "p100"}}, "p100 is not a known statistic"),
        ({"variables": {"var": "ANRIND", "type": "continuous"}}, "holds text values"),
        ({"variables": {"var": "ANRIND", "stats": "mean"}}, "ANRIND is categorical, so mean does not apply"),
        ({"variables": {"label": "High"}}, "neither var nor where"),
        ({"variables": HIGH | {"at_risk": "BNRIND >"}}, "BNRIND >"),
        ({"variables": "AVAL", "keep": {"first": "AVAL", "last": "AVAL"}}, "Give one of"),
        ({"variables": "AVAL", "keep": "last"}, "Give a rule"),
        ({"variables": "AVAL", "keep": {"max": "ANRIND"}}, "holds text values"),
        ({"variables": "AVAL", "columns": ["arm", "across"]}, "has no across"),
        ({"variables": "AVAL", "rows": ["AVISIT"]}, "does not run down the page"),
        ({"variables": "AVAL", "across": {"var": "AVISIT", "total": True}}, "several records for a subject"),
        ({"variables": {"var": "ANRIND", "total": "H"}, "by": "AVISIT"}, "label of a value"),
        (BY_VISIT | {"rows": ["AVISIT", "PARAM"]}, "must nest"),
        ({"variables": HIGH, "populations": {"Nobody": "SEX = 'U'"}}, "Nobody is empty"),
    ],
)
def test_a_bad_spec_is_refused_with_its_place(command, keys, message, tmp_path):
    ran = command("run", keys, "--out", tmp_path / "out")
    assert ran.exit_code != 0
    assert message in ran.stderr
    assert "t.yaml" in ran.stderr


def test_a_column_of_a_text_file_that_is_empty_has_no_values(tmp_path):
    (tmp_path / "adlb.csv").write_text("USUBJID,WEIGHT\nS1,\n", encoding="utf-8")
    (tmp_path / "adsl.csv").write_text("USUBJID,SAFFL,TRT01A\nS1,Y,A\n", encoding="utf-8")
    given = spec(variables={"var": "WEIGHT", "type": "continuous"}, stats=["n", "missing"])
    assert numbers(trialsql.run(given, {"adam": tmp_path})) == {"n": 0, "missing": 1}


def test_a_group_in_which_only_the_model_prints_keeps_its_place():
    records = [(f"S{n}", f"Week {week}", week, n, n if week > 2 else None) for n in (1, 2) for week in (2, 4)]
    model = {"method": "ancova", "response": "AVAL", "show": ["n"]}
    result = summarise("AVISIT AVISITN AVAL CHG", records, by="AVISIT", variables="CHG", model=model)
    assert [row[-6:] for row in printed(result) if "Week" in row] == ["Week 2", "Week 4"]


def test_a_level_that_the_first_parameter_lacks_keeps_its_place_among_the_columns():
    records = [("S1", "A", "a"), ("S2", "A", "c"), ("S1", "B", "a"), ("S2", "B", "b"), ("S3", "B", "c")]
    result = summarise("PARAM AVALC", records, by="PARAM", variables="AVALC", columns="statistic")
    assert printed(result, headers=True) == ["AVALC|a|b|c|Missing"]


@pytest.mark.parametrize(
    ("keys", "rows"), [({}, ["AVALC", "  n|0"]), ({"format": ["a", "b"]}, ["AVALC", "  a|0", "  b|0"])]
)
def test_a_variable_whose_own_condition_selects_nothing_prints_and_warns(keys, rows):
    variables = [{"label": "Any", "where": "AVAL > 0"}, {"var": "AVALC", "where": "AVAL > 9", "missing": False, **keys}]
    result = summarise("AVAL AVALC", [("S1", 1, "a"), ("S2", 2, "b")], variables=variables)
    assert printed(result)[1:] == rows
    assert "AVALC has nothing to count: no selected record meets AVAL > 9." in result.warnings


@pytest.mark.parametrize(
    ("stats", "rows"),
    [
        ("{count}/{denom}", ["AVALC", "  a|2/2", "High|1/2"]),
        (["count", "pct"], ["AVALC", "  a", "    n|2", "    %|100.0", "High", "  n|1", "  %|50.0"]),
    ],
)
def test_stats_say_how_counts_print(stats, rows):
    records, variables = [("S1", 1, "a"), ("S2", 2, "a")], [{"var": "AVALC"}, {"label": "High", "where": "AVAL > 1"}]
    own = summarise("AVAL AVALC", records, variables=[each | {"stats": stats} for each in variables])
    assert printed(own) == printed(summarise("AVAL AVALC", records, variables=variables, stats=stats)) == rows
    assert own.tables["statistics"] == summarise("AVAL AVALC", records, variables=variables).tables["statistics"]


@pytest.mark.parametrize(("given", "warns"), [({3: "c", 4: "d"}, True), ({1: "a", 4: "d"}, False)])
def test_a_numeric_format_that_lists_no_value_is_warned_of(given, warns):
    result = summarise("AVAL", [("S1", 1), ("S2", 2)], variables={"var": "AVAL", "format": given})
    assert any("lists none of its values" in warning for warning in result.warnings) == warns


@pytest.mark.parametrize(("named", "warns"), [("Xanomelin Dose A", True), ("Xanomeline Dose B", False)])
def test_a_misspelt_arm_under_a_spanner_of_the_study_is_warned_of(tmp_path, named, warns):
    library = study(tmp_path, "AVAL", [("S1", 1)], {"S1": "Xanomeline Dose A"})
    (tmp_path / "study.yaml").write_text(json.dumps({"style": {"spanners": {"Active": [named]}}}), encoding="utf-8")
    (tmp_path / "t.yaml").write_text(json.dumps(spec(variables="AVAL")), encoding="utf-8")
    result = trialsql.run(tmp_path / "t.yaml", {"adam": library})
    assert any("Did you mean Xanomeline Dose A?" in warning for warning in result.warnings) == warns


def test_the_groups_of_a_model_keep_their_order_when_the_first_parameter_lacks_a_visit():
    groups = [(1, "A"), (2, "B"), (4, "A"), (4, "B"), (8, "A"), (8, "B")]
    records = [(f"S{n}", f"Week {w}", w, name, (n * n * w + n) % 11) for n in range(12) for w, name in groups]
    model = {"method": "mmrm", "response": "AVAL", "visit": "AVISIT", "covariance": "cs", "show": ["n"]}
    arms = {f"S{n}": "XY"[n % 2] for n in range(12)}
    result = summarise("AVISIT AVISITN PARAM AVAL", records, arms, by=["AVISIT", "PARAM"], model=model)
    headings = re.findall(r"Week (\d).*PARAM: (\w)", "\n".join(printed(result)))
    assert [(int(week), name) for week, name in headings] == groups
