"""A page's own labels and footnotes say only what was computed."""

import pytest
from tests.support.cells import cells, labels, printed

from trialsql.report.text import preview

FLAGGED = "USUBJID AEDECOD TRTEMFL TRTEMFN AESER"
EVENTS = [("S1", "Rash", "Y", 1, "N"), ("S2", "Itch", None, 0, "Y")]


def page(result):
    return " ".join(preview(result._document()).split())


@pytest.mark.parametrize(
    ("given", "noun"),
    [
        ({"where": "TRTEMFL = 'Y'"}, "TEAE"),
        ({"where": "AESER = 'N' and upcase(trtemfl) in ('Y')"}, "TEAE"),
        ({"where": "not (TRTEMFL ne 'Y' or AESER = 'Y')"}, "TEAE"),
        ({"where": "(TRTEMFL = 'Y' and AESER = 'Y') or TRTEMFN = 1"}, "TEAE"),
        ({"where_sql": "'Y' = TRTEMFL"}, "TEAE"),
        ({}, "adverse event"),
        ({"where": "TRTEMFL ne 'Y'"}, "adverse event"),
        ({"where": "TRTEMFL = 'Y' or AESER = 'Y'"}, "adverse event"),
        ({"where": "not (TRTEMFL = 'Y')"}, "adverse event"),
        ({"where": "not (TRTEMFL ne 'Y' and AESER = 'N')"}, "adverse event"),
        ({"where": "TRTEMFL in ('Y' '')"}, "adverse event"),
        ({"where_sql": "coalesce(TRTEMFL, 'Y') = 'Y'"}, "adverse event"),
    ],
    ids=str,
)
def test_teae_is_said_only_if_the_filter_requires_the_flag(table, given, noun):
    result = table("AA", EVENTS, FLAGGED, levels="AEDECOD", **given)
    assert cells(result)[0]["label"] == f"Subjects with at least one {noun}"


def test_a_filter_that_the_label_does_not_tell_is_in_a_footnote(table):
    def text(**spec):
        return page(table("AA", EVENTS, FLAGGED, levels="AEDECOD", **spec))

    narrow = "TRTEMFL = 'Y' and AEDECOD ne 'AEDECOD'"
    assert "Only records with TRTEMFL = 'Y' and Preferred Term ne 'AEDECOD' are counted." in text(where=narrow)
    assert "Only records" not in text(where="TRTEMFL = 'Y'") + text(where=narrow, any_label="Any")


def test_the_footnote_names_the_level_that_was_cut(table):
    events = [("S1", "Rash", "NONE"), ("S2", "Rash", "LIKELY"), ("S3", "Itch", "NONE")]
    deepest = table("AAAA", events, "USUBJID AEDECOD AEREL", threshold=0.25)
    assert labels(deepest) == []
    assert "Causality: a row is shown only if it counts more than 25% of the subjects" in page(deepest)
    assert "Preferred Term: a row is left out if no row under it is shown" in page(deepest)
    own = table("AAAA", events, "USUBJID AEDECOD AEREL", levels=[{"var": "AEDECOD", "threshold": 0.25}, "AEREL"])
    assert labels(own) == ["Rash", "LIKELY", "NONE"]
    assert "Preferred Term: a row is shown only if it counts more than 25%" in page(own)
    assert "Causality: a row" not in page(own)


def test_a_recounted_row_is_not_said_to_count_all_events(table):
    events = [("S1", "Rash"), ("S2", "Rash"), ("S3", "Itch")]
    text = page(table("AAAA", events, "USUBJID AEDECOD", threshold=0.25, recount=True))
    assert "Subjects with at least one adverse event listed below 2" in text
    assert "all events" not in text


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        ({"where": "AEACN = 'DRUG WITHDRAWN'"}, "AEACN"),
        ({"where": "AEACN = 'DRUG WITHDRAWN'", "any_row": False, "generated_footnotes": False}, "AEACN"),
        ({"rows": [{"label": "Withdrawn", "where_sql": "AEACN = 'DRUG WITHDRAWN'"}]}, "AEACN"),
        ({"derive": {"STOPPED": "AEACN = 'DRUG WITHDRAWN'"}, "where_sql": "STOPPED"}, "AEACN"),
        ({"rows": [{"label": "Left", "data": "adsl", "where": "DCSREAS = 'AE'"}]}, "DCSREAS"),
    ],
    ids=str,
)
def test_a_variable_that_was_never_recorded_is_not_taken_for_no_events(table, spec, name):
    result = table("A", [("S1", "Rash", None)], "USUBJID AEDECOD AEACN", {"DCSREAS": [None]}, levels="AEDECOD", **spec)
    assert f"{name} is empty in every record" in page(result)
    assert "No events" not in page(result)


@pytest.mark.parametrize(
    "spec",
    [
        {"any_row": False, "levels": [], "rows": [{"label": "Severe", "where": "AETOXGR > 2"}]},
        {"levels": "AEDECOD", "across": {"var": "AETOXGR", "groups": {"Severe": [3, 4]}}},
    ],
    ids=str,
)
def test_rows_of_zeros_do_not_deny_the_events_outside_them(table, spec):
    text = page(table("A", [("S1", "Rash", 1)], "USUBJID AEDECOD AETOXGR", **spec))
    assert "No subject is counted in any row." in text
    assert "No events" not in text


def test_a_house_cell_shows_a_denominator_that_is_not_the_headers(table, tmp_path, monkeypatch):
    (tmp_path / "study.yaml").write_text("style: {cell: '{n} ({pct}%) [{events}]', zero: '0'}", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    rows = [{"label": "Late", "population": "DAYS > 30"}, {"label": "Died", "data": "adsl", "where": "DAYS = 10"}]
    result = table("AAAB", [("S1", "Rash")] * 2, "USUBJID AEDECOD", {"DAYS": [40, 50, 10, 60]}, levels=[], rows=rows)
    assert printed(result)[1:] == [["Late", "1/2 (50.0%) [2]", "0/1"], ["Died", "1/3 (33.3%)", "0/1"]]
    assert "Late: n and N are limited to the subjects with DAYS > 30." in page(result)
    assert "Died: subjects are counted whether or not they had an event." in page(result)


def test_no_dictionary_is_claimed_for_terms_that_it_does_not_code(table, tmp_path, monkeypatch):
    (tmp_path / "study.yaml").write_text("dictionaries: {MedDRA: '27.0'}", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    reasons = {"levels": [], "rows": [{"label": "Left", "data": "adsl", "levels": "DCDECOD"}]}
    assert "Coded with MedDRA 27.0." in page(table("A", [("S1", "Rash")], "USUBJID AEDECOD"))
    assert "MedDRA" not in page(table("A", [("S1", "Rash")], "USUBJID AEDECOD", {"DCDECOD": ["DEATH"]}, **reasons))
