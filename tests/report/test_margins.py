"""Page headers and footers, from study.yaml and a spec."""

import pytest
from tests.support.documents import display
from tests.support.pages import rendered_pages
from tests.support.studies import cli, write_library

from trialsql.report.layout.elements import Text
from trialsql.report.layout.plan import lay_out

SPEC = "kind: occurrence\nid: T1\ndata: adam.adae\nlevels: [AEDECOD]\n"
STUDY = """\
libraries: {adam: adam}
page:
  header:
    left: [Sponsor, "Population: {population}"]
    right: "Cut-off {cutoff}"
  footer: {left: "{program} on {data}", centre: "{id}", right: "{datetime}"}
  fields: {cutoff: 2024-03-01}
  date_format: "%d%b%Y %H:%M"
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "90000")
    subject = {"USUBJID": ["1"], "TRT01A": ["A"], "SAFFL": ["Y"]}
    write_library(tmp_path / "adam", adsl=subject, adae=subject | {"AEDECOD": ["Rash"], "TRTEMFL": ["Y"]})
    (tmp_path / "specs").mkdir()

    def run(page, study=STUDY):
        (tmp_path / "study.yaml").write_text(study)
        (tmp_path / "specs" / "ae.yaml").write_text(f"{SPEC}page: {page}\n")
        return cli("run", tmp_path / "specs" / "ae.yaml", "--out", tmp_path / "out", "--format", "pdf,intext")

    return run


def lines(tmp_path):
    (page,) = rendered_pages(tmp_path / "out" / "T1.pdf")
    return page.splitlines()


def test_a_spec_adds_its_fields_and_sides_to_the_studys(run, tmp_path):
    assert run("{fields: {population: Safety}, header: {center: Draft}}").exit_code == 0
    assert lines(tmp_path)[:2] == ["Sponsor Draft Cut-off 2024-03-01", "Population: Safety Page 1 of 1"]
    assert lines(tmp_path)[-1] == "specs/ae.yaml on ADAE, ADSL T1 02Jan1970 01:00"
    assert (tmp_path / "out" / "T1.intext.docx").exists()


@pytest.mark.parametrize(
    ("page", "message"),
    [
        ("{}", "study.yaml, line 4: {population} in page.header is not a field of T1"),
        (
            '{header: {left: "{cutof}"}}',
            "ae.yaml, line 5: {cutof} in page.header is not a field of T1. Did",
        ),
        ("{date_format: DATE9.}", "ae.yaml, line 5: page.date_format: DATE9. is not a date format"),
        ("{header: {rigt: x}}", "ae.yaml, line 5: page.header.rigt is not a known key. Did you mean right?"),
    ],
)
def test_a_fault_is_named_where_it_was_written(run, page, message):
    outcome = run(page)
    assert outcome.exit_code == 2
    assert message in " ".join(outcome.output.split())


def test_braces_in_a_bare_list_still_print_as_typed(run, tmp_path):
    outcome = run('{footer: ["{draft} {id}"]}', "libraries: {adam: adam}")
    assert outcome.exit_code == 0
    assert "It is printed as typed" in outcome.output
    assert lines(tmp_path)[-1] == "{draft} T1"


def test_parts_that_would_collide_take_a_line_each():
    (page,) = lay_out([display(["a"], header={"left": "long " * 22, "center": "Draft"})])[0].pages
    placed = [(text.text[:5], text.style.align) for text in page[:3] if isinstance(text, Text)]
    assert placed == [("Page ", "right"), ("Draft", "center"), ("long ", "left")]
