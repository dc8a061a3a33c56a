"""Columns under an arm, `by`, rows of ADSL and prepared variables, on one study that is counted by hand."""

import csv
import json

import pytest
from tests.support.cells import cells, column, printed
from tests.support.studies import cli, write_library

import trialsql
from trialsql.errors import SpecError
from trialsql.exchange.ars import write_ars
from trialsql.runner import Session
from trialsql.spec.ars import read_specs

# P has S1 to S3, L has S4 and S5, and H has S6. S7 is outside the safety set.
ADSL = {
    "USUBJID": ["S1", "S2", "S3", "S4", "S5", "S6", "S7"],
    "SAFFL": [*"YYYYYYN"],
    "TRT01A": [*"PPPLLHH"],
    "TRT01AN": [0, 0, 0, 1, 1, 2, 2],
    "SEX": [*"FFMMFMF"],
    "DTHFL": [None, None, "Y", None, None, "Y", "Y"],
    "TRTDURD": [10, 50, 100, 100, 20, 100, 5],
}
EVENTS = [
    ("USUBJID", "AESEQ", "AEDECOD", "AETOXGR", "AEREL", "APHASE", "APHASEN", "ASTDY", "TRTEMFL"),
    ("S1", 1, "Headache", 1, "NONE", "On", 1, 1, "Y"),
    ("S1", 2, "Headache", 3, "POSSIBLE", "After", 2, 40, "Y"),
    ("S2", 1, "Dizziness", 1, "PROBABLY RELATED", "On", 1, 35, "Y"),
    ("S4", 1, "Rash", 2, "NONE", "On", 1, 5, "Y"),
    ("S4", 2, "Rash", 4, None, "On", 1, 60, "Y"),
    ("S6", 1, "Rash", None, "NONE", None, None, 9, "Y"),
    ("S7", 1, "Rash", 1, "NONE", "On", 1, 2, "Y"),
]
SUPPAE = {"USUBJID": ["S1", "S4", "S4"], "IDVAR": ["AESEQ"] * 3, "IDVARVAL": [*"212"], "QNAM": ["AETRTEM"] * 3}
BASE = {"kind": "occurrence", "id": "t", "data": "adam.adae", "levels": "AEDECOD", "any_label": "Any"}
GRADES = {"var": "AETOXGR", "groups": {"Any grade": "all", "Grade 3+": [3, 4, 5]}}
OVERVIEW = [
    {"label": "Died", "data": "adsl", "where": "DTHFL = 'Y'"},
    {"label": "After day 30", "where": "ASTDY > 30", "population": "TRTDURD > 30"},
]


@pytest.fixture(scope="module")
def adam(tmp_path_factory):
    adae = {name: list(values) for name, *values in zip(*EVENTS, strict=True)}
    return write_library(
        tmp_path_factory.mktemp("adam"), adsl=ADSL, adae=adae, ae=adae, suppae=SUPPAE | {"QVAL": [*"YNY"]}
    )


@pytest.fixture
def run(adam):
    return lambda **spec: trialsql.run(BASE | spec, {"adam": adam})


def test_groups_of_grades_across_with_a_threshold_and_a_test(run):
    result = run(across=GRADES, threshold=0.4, compare={"control": "P", "tests": "fisher"}, style={"cell": "{n}"})
    # Rash, 0 of 3 against 1 of 2: the one case falls to the smaller arm with the chance 2/5. Against 1 of 1, 1/4.
    assert printed(result) == [
        ["Any", "2", "1", "1", "1", "1", "0", ">0.999", ">0.999", ">0.999", ">0.999"],
        ["Rash", "0", "0", "1", "1", "1", "0", "0.400", "0.400", "0.250", ""],
    ]


def test_the_closest_relationship_across(run):
    scale = {"NONE": "No", "POSSIBLE": "Yes", "PROBABLY RELATED": "Yes"}
    result = run(across={"var": "AEREL", "format": scale, "count": "worst", "missing": "worst", "total": "All"})
    assert [(c["column_label"], c["across"], c["n"]) for c in cells(result, row_type="any")] == [
        *[("P", "No", 0), ("P", "Yes", 2), ("P", "All", 2)],
        *[("L", "No", 0), ("L", "Yes", 1), ("L", "All", 1)],
        *[("H", "No", 1), ("H", "Yes", 0), ("H", "All", 1)],
    ]


@pytest.mark.parametrize(
    ("across", "warning"),
    [
        ({"var": "AEREL", "groups": {"Yes": "PROBABLY RELATD"}}, "which is not equal to AEREL's PROBABLY RELATED"),
        ({"var": "AETOXGR", "groups": {"All": "all", "3+": 3}}, "No group names these worst values of AETOXGR: 4"),
        ({"var": "AETOXGR", "groups": {"3+": [3, 4]}}, "AETOXGR is missing for some events, which are in no column"),
    ],
)
def test_a_group_that_loses_subjects_is_pointed_out(run, across, warning):
    assert warning in " ".join(run(across=across).warnings)


def test_by_groups_go_in_their_order_and_sort_their_own_rows(run):
    assert column(run(by="APHASE"), "P", "by1", "n", "denom") == [
        *[("Any", "On", 2, 3), ("Dizziness", "On", 1, 3), ("Headache", "On", 1, 3), ("Rash", "On", 0, 3)],
        *[("Any", "After", 1, 3), ("Headache", "After", 1, 3), ("Any", None, 0, 3), ("Rash", None, 0, 3)],
    ]


def test_rows_of_adsl_and_rows_with_their_own_population(run):
    # S3 died without an event. S1's late event does not count, since S1 was no longer at risk.
    assert printed(run(levels=[], rows=OVERVIEW, decimals=0))[1:] == [
        ["Died", "1/3 (33)", "0/2", "1/1 (100)"],
        ["After day 30", "1/2 (50)", "1/1 (100)", "0/1"],
    ]


def test_a_row_of_adsl_is_not_repeated_whole_under_each_sex(run):
    with pytest.raises(SpecError, match="A row of ADSL is not divided by SEX"):
        run(by="SEX", rows=OVERVIEW)


def test_formats_label_arms_and_subgroups_and_a_pool_takes_its_place(run):
    formats = {"$TRT01A": {"H": "High", "L": "Low", "P": "Placebo"}, "$SEX": {"M": "Men", "F": "Women"}}
    result = run(formats=formats, subgroup="SEX", total={"Active": ["L", "High"]}, arms=["P", "Active", "Low", "H"])
    assert [(c["subgroup"], c["column_label"], c["n"], c["denom"]) for c in cells(result, row_type="any")] == [
        *[("Men", "Placebo", 0, 1), ("Men", "Active", 2, 2), ("Men", "Low", 1, 1), ("Men", "High", 1, 1)],
        *[("Women", "Placebo", 2, 2), ("Women", "Active", 0, 1), ("Women", "Low", 0, 1), ("Women", "High", 0, 0)],
    ]


@pytest.mark.parametrize(
    "spec",
    [
        {"data": "adam.ae", "where": "AETRTEM = 'Y'"},
        {"data": None, "query": "SELECT * FROM adam.adae WHERE TRTEMFL = 'Y' AND AETOXGR > 2"},
        {"derive": {"LATE": "ASTDY - 40"}, "where": "LATE >= 0 and TRTEMFL = 'Y'"},
    ],
    ids=["qualifier", "query", "derive"],
)
@pytest.mark.parametrize("engine", [None, "postgres"])
def test_three_ways_to_choose_the_same_two_events(adam, request, spec, engine):
    spec = BASE | spec | {"any_label": None, "total": True}
    result = trialsql.run(spec, {"adam": adam}, engine and request.getfixturevalue(engine))
    assert column(result, "Total", "n", "events") == [
        ("Subjects with at least one TEAE", 2, 2),
        ("Headache", 1, 1),
        ("Rash", 1, 1),
    ]


def test_derived_variables_serve_across_and_as_subgroups(run):
    derive = {"ONSET": "CASE WHEN ASTDY <= 30 THEN 'Early' ELSE 'Late' END", "LONG": "TRTDURD > 30"}
    found = cells(run(derive=derive, across="ONSET", subgroup="LONG"), row_type="any", column_label="P")
    assert [(c["subgroup"], c["across"], c["n"], c["denom"]) for c in found] == [
        *[("false", "Early", 1, 1), ("false", "Late", 1, 1), ("true", "Early", 0, 2), ("true", "Late", 1, 2)]
    ]


def test_the_studys_defaults_serve_until_a_spec_sets_the_key(adam, tmp_path):
    defaults = {"population": "all", "total": True, "where": "ASTDY < 10", "decimals": 0}
    (tmp_path / "study.yaml").write_text(json.dumps({"defaults": defaults}), encoding="utf-8")

    def totals(**spec):
        (tmp_path / "t.yaml").write_text(json.dumps(BASE | spec), encoding="utf-8")
        return column(trialsql.run(tmp_path / "t.yaml", {"adam": adam}), "Total", "n", "denom", "pct_text")[:1]

    assert totals() == [("Any", 4, 7, "57")]
    assert totals(population="SAFFL", where="ASTDY > 0") == [("Any", 4, 6, "67")]
    assert totals(total=False) == []


@pytest.mark.parametrize(
    ("spec", "row", "arm", "expected"),
    [
        ({"across": GRADES}, "Rash", "L > Grade 3+", [("S4", "2")]),
        ({"by": "APHASE"}, "After > Headache", "P", [("S1", "2")]),
        ({"rows": OVERVIEW}, "Died", "P", [("S3", "")]),
        ({"rows": OVERVIEW}, "After day 30", "P", [("S2", "1")]),
        ({"threshold": 0.4, "recount": True, "total": True}, "Any", "Total", [("S4", "1"), ("S4", "2"), ("S6", "1")]),
    ],
)
def test_trace_lists_the_records_of_each_shape(adam, tmp_path, spec, row, arm, expected):
    (tmp_path / "t.yaml").write_text(json.dumps(BASE | spec), encoding="utf-8")
    found = cli("trace", tmp_path / "t.yaml", "--lib", f"adam={adam}", "--row", row, "--column", arm, "--csv")
    assert [(record["USUBJID"], record["AESEQ"]) for record in csv.DictReader(found.stdout.splitlines())] == expected


def counts_in(path, name):
    analysis = next(each for each in json.loads(path.read_text(encoding="utf-8"))["analyses"] if each["name"] == name)
    return [result["rawValue"] for result in analysis.get("results", []) if result["operationId"].endswith(".n")]


@pytest.mark.parametrize(
    ("spec", "name", "expected", "runs_again"),
    [
        ({"across": GRADES}, "Any, by AETOXGR", [*"211110"], False),
        ({"by": "APHASE"}, "Any, by APHASE", [*"210100001"], True),
        ({"rows": OVERVIEW}, "Died", [*"101"], True),
        ({"rows": OVERVIEW}, "After day 30", [*"110"], False),
    ],
)
def test_ars_has_the_counts_of_each_shape_and_never_runs_to_others(
    run, adam, tmp_path, spec, name, expected, runs_again
):
    write_ars([run(**spec)], tmp_path / "ars.json")
    assert counts_in(tmp_path / "ars.json", name) == expected
    with Session({"adam": adam}) as session:
        if results := [session.run(raw) for raw in read_specs(tmp_path / "ars.json").specs]:
            write_ars(results, tmp_path / "again.json")
    again = counts_in(tmp_path / "again.json", name) if results else []
    assert again == (expected if runs_again else [])
