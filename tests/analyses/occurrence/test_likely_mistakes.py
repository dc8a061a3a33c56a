"""A likely mistake keeps its numbers, and gets a warning with the values seen."""

import pytest
import yaml
from tests.support.cells import column
from tests.support.outside import ROOT, shared
from tests.support.studies import write_library

import trialsql

COLUMNS = "USUBJID AEDECOD AEREL AESER TRTEMFL AESEVN"
EVENTS = [
    ("S1", "Rash", "POSSIBLE", "Yes", "Y", 1),
    ("S2", "Cough", "PROBABLE", "No", "Y", 2),
    ("S3", "Cough", "PROBABLE", "No", "N", 2),
]


@pytest.fixture
def warnings(table):
    def run(events=EVENTS, columns=COLUMNS, **spec):
        return table("AAB", events, columns, **{"levels": ["AEDECOD"]} | spec).warnings

    return run


@pytest.mark.parametrize(
    ("where", "told"),
    [
        ("AEREL in ('RELATED')", "AEREL with 'RELATED', which it never is. Its values: 'POSSIBLE', 'PROBABLE'."),
        ("AEREL ne 'NOT RELATED'", "AEREL with 'NOT RELATED', which it never is"),
        ("TRTEMFL = 'y'", "TRTEMFL with 'y', which is not equal to its 'Y'."),
        ("AESER = 'Y'", "AESER with 'Y', which it never is. Its values: 'No', 'Yes'."),
        ("AEREL in ('POSSIBLE', 'Probable')", "'Probable', which is not equal to its 'PROBABLE'."),
        ("AEREL in ('POSSIBLE', 'PROBBLE')", "Did you mean 'PROBABLE'?"),
        ("upcase(AEDECOD) = 'Rash'", "'Rash', which is not equal to its 'RASH'."),
        ("AESEVN = 4", "AESEVN with '4', which it never is. Its values: '1', '2'."),
        ("TRT01A = 'C'", "TRT01A with 'C', which it never is. Its values: 'A', 'B'."),
    ],
)
def test_a_filter_on_a_value_that_is_not_there(warnings, where, told):
    for spec in ({"where": where}, {"rows": [{"label": "Some", "where": where}]}):
        assert told in warnings(**spec)[0]


def test_sql_filters_and_derived_variables_are_checked_too(warnings):
    assert "AEREL with 'possible'" in warnings(where_sql="AEREL = 'possible'")[0]
    derived = {"derive": {"REL": "lower(AEREL)"}, "where": "REL = 'POSSIBLE'"}
    assert "not equal to its 'possible'" in warnings(**derived)[0]


@pytest.mark.parametrize(
    "where", ["AEREL in ('POSSIBLE', 'DEFINITE')", "upcase(AEDECOD) = 'RASH'", "AEREL ne ''", "AESEVN in (2:5)"]
)
def test_a_sound_filter_is_passed_in_silence(warnings, where):
    assert warnings(where=where) == []


def test_a_flag_that_is_never_set_is_no_mistake(warnings):
    assert warnings([("S1", "Rash", "N")], "USUBJID AEDECOD AESER", where="AESER = 'Y'") == []


def test_two_spellings_of_a_term_stay_apart_and_are_named(table):
    events = [("S1", "Headache"), ("S2", "HEADACHE"), ("S2", " Rash"), ("S1", "Rash")]
    result = table("AA", events, "USUBJID AEDECOD")
    assert [n for _, n in column(result, "A")] == [2, 1, 1, 1, 1]
    (warning,) = result.warnings
    assert "AEDECOD that differ only in case or blanks" in warning
    assert "' Rash' and 'Rash', 'HEADACHE' and 'Headache'" in warning


def test_two_spellings_of_an_arm_a_subgroup_a_grade_or_a_flag(table):
    subjects = {"SEX": ["F", "f", "F", "F"], "SAFFL": ["Y", "Y", "Y", "y"]}
    events = [("S1", "MILD"), ("S2", "Mild")]
    told = " ".join(table("AaAA", events, "USUBJID AESEV", subjects=subjects, subgroup="SEX").warnings)
    for expected in (
        "'A' and 'a'",
        "'F' and 'f'",
        "'MILD' and 'Mild'",
        "SAFFL with 'Y', which is not equal to its 'y'",
    ):
        assert expected in told


def test_a_spelling_that_is_filtered_out_or_that_a_format_joins_is_no_mistake(warnings):
    events, columns = [("S1", "Rash", "Y"), ("S2", "RASH", "N")], "USUBJID AEDECOD TRTEMFL"
    assert warnings(events, columns, where="TRTEMFL = 'Y'") == []
    assert warnings(events, columns, levels=[{"var": "AEDECOD", "preloadfmt": {"Rash": "Rash", "RASH": "Rash"}}]) == []


def test_a_misspelt_one_sex_term(warnings):
    given = {"events": [("S1", "Prostatitis")], "columns": "USUBJID AEDECOD", "subjects": {"SEX": ["M", "F", "M"]}}
    assert warnings(**given, one_sex={"male": ["Prostatits"]}) == [
        "one_sex lists 'Prostatits', which no event has. Did you mean 'Prostatitis'?"
    ]
    assert warnings(**given, one_sex={"male": ["prostatitis", "Orchitis"]}) == []


def test_one_sex_terms_need_a_sex_in_letters(warnings):
    with pytest.raises(trialsql.SpecError, match="SEX is not text"):
        warnings(subjects={"SEX": [1, 2, 1]}, one_sex={"male": ["Rash"]})


def test_an_adsl_chosen_by_its_date_is_named(tmp_path):
    adsl = {"USUBJID": ["S1"], "TRT01A": ["A"], "SAFFL": ["Y"]}
    libraries = {name: write_library(tmp_path / name, adsl=adsl) for name in ("old", "new")}
    libraries["ae"] = write_library(tmp_path / "ae", adae={"USUBJID": ["S1"], "AEDECOD": ["Rash"]})
    spec = {"kind": "occurrence", "id": "t", "data": "ae.adae", "levels": ["AEDECOD"]}
    (warning,) = trialsql.run(spec, libraries).warnings
    assert warning.startswith("ae has no ADSL")
    assert "old.adsl" in warning
    assert "new.adsl" in warning
    assert trialsql.run(spec | {"adsl": "old.adsl"}, libraries).warnings == []


@pytest.mark.parametrize("name", ["TRTA", "TRT01A"])
def test_an_event_whose_own_arm_contradicts_adsl_counts_under_adsl(table, name):
    events = [("S1", "Rash", "B"), ("S2", "Rash", "B"), ("S1", "Rash", None)]
    result = table("AB", events, f"USUBJID AEDECOD {name}", levels=["AEDECOD"])
    assert column(result, "A", depth=1) == [("Rash", 1)]
    assert result.warnings == [
        f"Some events have a {name} that is not ADSL's TRT01A, and count under ADSL's: "
        "B against A for 1 subject, such as S1."
    ]


def test_a_row_about_subjects_says_whom_it_leaves_out(warnings):
    given = {"events": EVENTS[:1], "subjects": {"DISCONFL": ["Y", "Y", None]}}
    row = {"label": "Discontinued", "where": "DISCONFL = 'Y'"}
    (warning,) = warnings(**given, rows=[row])
    assert "Discontinued counts only subjects with an event: 1 of the 2" in warning
    assert warnings(**given, rows=[row | {"data": "adsl"}]) == []
    assert warnings(**given, rows=[{"label": "Rash", "where": "AEDECOD = 'Rash'", "rows": [row]}]) == []


def test_the_ready_overview_shows_the_pilots_deaths_though_none_is_marked_serious():
    spec = yaml.safe_load((ROOT / "specs/fda/table_07_overview.yaml").read_text(encoding="utf-8"))
    result = trialsql.run(spec | {"control": "Placebo"}, {"adam": shared("data/cdiscpilot01/adam")})
    deaths = {arm: column(result, arm)[0] for arm in ("Placebo", "Xanomeline Low Dose", "Xanomeline High Dose")}
    assert [n for _, n in deaths.values()] == [2, 1, 0]
    assert any("AESER is not Y" in warning and "AESDTH in 3" in warning for warning in result.warnings)


def test_an_unmarked_serious_event_is_counted_once_whatever_the_subgroups(warnings):
    given = {"events": [("S1", "Rash", "N", "Y"), ("S2", "Rash", "Y", "Y")], "columns": "USUBJID AEDECOD AESER AESHOSP"}
    subjects = {"SEX": ["F", "M", "F"], "RACE": ["X", "Y", "X"]}
    (warning,) = warnings(**given, subjects=subjects, subgroup=["SEX", "RACE"], where="AESER = 'Y'")
    assert warning.startswith("AESER is not Y for 1 event with a criterion of seriousness (AESHOSP in 1)")
