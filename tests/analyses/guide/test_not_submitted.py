import pytest
from tests.support.guides import crf_pdf, guide, rows, study, text_of

from trialsql.errors import SpecError
from trialsql.formats.acrf.annotations import read_acrf

PAGES = """
#at(50, 30, text(16pt)[*Vital Signs*])
#at(50, 80)[Were vital signs taken?] #at(250, 80)[Yes] #at(300, 80)[No]
#at(50, 120)[Height] #at(320, 120)[Arm used:]
#at(50, 200, text(16pt)[*Laboratory*])
#at(50, 240, box(width: 150pt, par(leading: 4pt)[Did the subject fast for eight hours before the sample?]))
#pagebreak()
#at(50, 30)[Form: Adverse Events]
#at(50, 80)[Any events? \\[AEYN\\]]
#at(50, 110)[Comment]
"""
NOTES = [
    (1, 420, 118, "Not  entered in\rdatabase"),
    (1, 400, 78, "VSPERF = [NOT SUBMITTED]"),
    (1, 120, 118, "VSORRES"),
    (1, 230, 250, "<p>not <b>submitted</b></p>"),
    (2, 300, 78, "NOT_SUBMITTED"),
    (2, 300, 108, "Site only"),
]
FOUND = [
    (1, "Vital Signs", "VSPERF", "Were vital signs taken?"),
    (1, "Vital Signs", None, "Arm used"),
    (1, "Laboratory", None, "Did the subject fast for eight hours before the sample?"),
    (2, "Adverse Events", "AEYN", "Any events? [AEYN]"),
]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "aCRF.pdf").write_bytes(crf_pdf(PAGES, NOTES))
    return study(tmp_path, dm="USUBJID\nS1")


def test_any_spelling_is_found_with_its_form_and_label(folder):
    result = guide(folder)
    assert rows(result, "not_submitted") == [(*row, None) for row in FOUND]
    assert "Give a reason for 4 fields not submitted." in text_of(result)


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_rotated_page_reads_as_it_is_shown(tmp_path, degrees):
    (tmp_path / "acrf.pdf").write_bytes(crf_pdf(PAGES, NOTES, degrees))
    crf = read_acrf(tmp_path / "acrf.pdf", lambda text: "not" in text.lower())
    assert [(each.page, each.form, each.label) for each in crf.chosen] == [(p, f, label) for p, f, _, label in FOUND]
    assert (crf.pages, crf.annotations) == (2, 6)


def test_the_phrases_are_settable(folder):
    result = guide(folder, not_submitted={"phrases": "site-only"})
    assert rows(result, "not_submitted", "page", "label") == [(2, "Comment")]


def test_the_most_exact_reason_counts_and_a_stale_one_is_flagged(folder):
    reasons = [
        {"form": "vital signs", "reason": 2},
        {"form": "Vital Signs", "label": "Were vital signs taken?", "reason": []},
        {"page": 1, "label": "ARM USED", "variable": "VSLAT", "field": "Arm", "reason": [7, 4]},
        {"variable": "aeyn", "reason": 1},
        {"label": "Gone", "reason": 3},
    ]
    result = guide(folder, not_submitted={"reasons": reasons})
    assert rows(result, "not_submitted", "variable", "reason") == [
        ("VSPERF", "2"),
        ("VSLAT", "4, 7"),
        (None, None),
        ("AEYN", "1"),
    ]
    text = text_of(result)
    assert "1|Vital Signs|VSLAT|Arm||||X|||X" in text
    assert "No reason is given yet for these:\n1|Laboratory|Did the" in text
    assert "The reason for label Gone applies to no annotation." in text


def test_a_flattened_crf_is_not_said_to_have_none(folder):
    (folder / "aCRF.pdf").write_bytes(crf_pdf(PAGES, []))
    assert "aCRF.pdf has no annotations that can be read" in text_of(guide(folder))


def test_a_damaged_crf_stops_the_run_only_if_it_was_named(folder):
    (folder / "aCRF.pdf").write_bytes(b"%PDF-1.4 and no more")
    assert "It is not a PDF" in guide(folder).warnings[0]
    with pytest.raises(SpecError, match=r"aCRF\.pdf: It is not a PDF"):
        guide(folder, acrf=str(folder / "aCRF.pdf"))
