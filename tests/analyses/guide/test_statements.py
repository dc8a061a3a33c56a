"""The guide's sentences say what was computed."""

import pytest
from tests.analyses.check.cdisc.brought import rule, save
from tests.analyses.check.scenarios import CASES
from tests.analyses.check.studies import METADATA
from tests.support.guides import EVENTFUL, guide, rows, study, text_of

from trialsql.errors import SpecError
from trialsql.report.document import Heading, ReportTable

DM = "STUDYID, USUBJID, ARMCD, ACTARMCD\nX, S1, A, A\nX, S2, A, A\nX, S3, A, A\nX, S4, A, A"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = study(
        tmp_path_factory.mktemp("sdtm"),
        dm=DM,
        ds="USUBJID, DSDECOD\nS1, DEATH\nS2, Dead\nS3, DIED\nS4, SCREEN FAILURE",
        ae="USUBJID, AETERM, AESEV\nS1, Rash, Mild\nS2, Rash, Mild\nS3, Rash, Awful",
    )
    (folder / "lb.xpt").touch()
    return guide(folder, **METADATA, only=["term-not-in-closed-codelist"])


def test_each_word_for_a_death_counts_and_is_named(plain):
    assert rows(plain, "deaths", "usubjid") == [("S1",), ("S2",), ("S3",)]
    assert "DS|DSDECOD is DEATH, DEAD or DIED|DSSTDTC|3" in text_of(plain)
    assert "In all, 3 subjects died. DS is the only source." in text_of(plain)


def test_a_subject_who_failed_and_then_got_an_arm_is_not_denied(plain):
    assert "screen failure in DM or DS, apart from any who were later given an arm." in text_of(plain)


def test_an_unreadable_dataset_is_not_spoken_for(plain):
    assert "Submitted, but not readable: LB." in text_of(plain) and "This leaves out LB" in text_of(plain)


def test_an_issue_lists_its_variables_values_and_codelists(plain):
    assert "\nAESEV: Mild, codelist AESEV (2 findings)\nAESEV: Awful, codelist AESEV (1 finding)|Error|3|" in text_of(
        plain
    )
    assert "--" not in text_of(plain).partition("Conformance Inputs")[2].partition("Additional Conformance")[0]


def test_an_empty_appendix_is_left_out_and_the_criteria_are_asked_for(plain):
    assert not [
        block for block in plain._document().blocks if isinstance(block, Heading) and "Appendix" in block.number
    ]
    assert ("text.criteria",) in rows(plain, "todo", "key")


def test_the_table_of_domains_links_to_each_section(tmp_path):
    blocks = guide(study(tmp_path, **EVENTFUL))._document().blocks
    links = {
        row.cells[0]: row.link for block in blocks if isinstance(block, ReportTable) for row in block.rows if row.link
    }
    assert links == {block.text: block.anchor for block in blocks if isinstance(block, Heading) and block.anchor}
    assert set(links) == {"AE", "DS", "XA"}


def test_define_xml_is_not_said_to_be_evaluated_if_its_rules_did_not_run(tmp_path):
    text = text_of(guide(study(tmp_path, dm=DM), define=str(CASES / "common_define.xml")))
    assert "in relation to define.xml?\nNo.\nWas define.xml evaluated?\nNo." in text


def test_only_cdiscs_rules_that_ran_are_counted_and_the_sponsors_are_named(plain, tmp_path):
    empty = "{name: ARMCD, operator: empty}"
    cdisc = [rule("CORE-1", empty), rule("CORE-2", empty), rule("CORE-3", empty, "AE")]
    cdisc.append(rule("CORE-4", "{name: ARMCD, operator: is_rhyme}"))
    own = [rule("ACME-1", empty), rule("ACME-2", empty)]
    files = [save(tmp_path / "core.json", *cdisc), save(tmp_path / "acme.json", *own)]
    only = [each["Core"]["Id"] for each in (*cdisc, *own)]
    text = text_of(guide(study(tmp_path / "sdtm", dm=DM), rules=files, only=only))
    assert "Of the rules that were run, 2 came from CDISC's CORE rule files." in text
    assert "Yes, those in acme.json." in text
    assert "CORE rule" not in text_of(plain)


def test_a_send_study_gets_no_clinical_guide(tmp_path):
    with pytest.raises(SpecError, match="is a SEND study"):
        guide(study(tmp_path, dm=DM, tx="SETCD, TXPARMCD\n1, ARMCD"))
