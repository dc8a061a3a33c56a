from pathlib import Path

import docx
import pytest
from pypdf import PdfReader
from tests.support.guides import guide, rows, study, text_of
from tests.support.studies import cli

from trialsql.errors import SpecError
from trialsql.report.document import Heading

pytestmark = pytest.mark.slow

DM = "STUDYID, USUBJID\nX1, S1"


def events(*dates):
    return "\n".join(
        ["STUDYID, USUBJID, AESEQ, AETERM, AESTDTC", *(f"X1, S1, {n}, Rash, {d}" for n, d in enumerate(dates))]
    )


def headings(result):
    blocks = result._document().blocks
    return [f"{b.number} {b.text}".strip() for b in blocks if isinstance(b, Heading) and b.level < 3]


def test_the_two_outlines(tmp_path):
    folder = study(tmp_path, dm=DM)
    assert headings(guide(folder))[8:] == [
        "3. Subject Data Description",
        "3.1 Overview",
        "3.2 Annotated CRFs",
        "3.3 SDTM Subject Domains",
        "4. Data Conformance Summary",
        "4.1 Conformance Inputs",
        "4.2 Issues Summary",
        "4.3 Additional Conformance Details",
        "Open Items for the Author",
    ]
    assert headings(guide(folder, outline="later"))[10:12] == ["3.2 Traceability Flow Diagram", "3.3 Annotated CRFs"]


def test_a_section_list_with_prose_and_nothing_left_to_do(tmp_path):
    own = {"title": "Sites", "text": "One line\nand its rest.\n\nSee:\n- the first,\n  wrapped\n- the second"}
    sections = ["Purpose", own, {"name": "long methods", "title": "Methods"}, {"title": "Notes"}]
    result = guide(study(tmp_path, dm=DM), sections=sections, text={"purpose": "To guide."})
    assert text_of(result).splitlines() == [
        "1. Introduction",
        "1.1 Purpose",
        "To guide.",
        "1.2 Sites",
        "One line and its rest.",
        "See:",
        "* the first, wrapped",
        "* the second",
        "Appendix I: Methods",
        "There is no define.xml.",
        "Appendix II: Notes",
    ]
    assert rows(result, "todo") == []


def test_every_marked_place_is_listed(tmp_path):
    result = guide(study(tmp_path, dm=DM), text={"design": "Open label."})
    marked = [line for line in text_of(result).splitlines() if line.startswith("[AUTHOR")]
    assert marked == [f"[AUTHOR: {item} ({key})]" for _, key, item in rows(result, "todo")]
    keys = {key for _, key, _ in rows(result, "todo")}
    assert {"text.ongoing", "protocol_title", "acrf", "define"} <= keys and "text.design" not in keys


def test_kept_explanations_come_from_the_file_or_the_spec(tmp_path):
    folder = study(tmp_path / "sdtm", dm=DM, ae=events("2021-13", "21"))
    kept = tmp_path / "explanations.csv"
    kept.write_text("rule,value,explanation\ndate-invalid,21,The year was cut.\n", encoding="utf-8")
    text = text_of(guide(folder, only="date-invalid", explanations=str(kept)))
    assert "|Error|2|The year was cut.\n[AUTHOR: The explanation covers 1 of the 2 findings.]" in text
    written = [
        {"rule": "date-invalid", "count": 2, "explanation": "As collected."},
        {"rule": "gone", "explanation": "Old."},
    ]
    text = text_of(guide(folder, only="date-invalid", issues=written))
    assert "|Error|2|As collected.\n[AUTHOR: gone has no findings now." in text


def test_faults_in_the_spec_and_the_folder(tmp_path):
    folder = study(tmp_path / "sdtm", dm=DM)
    with pytest.raises(SpecError) as raised:
        guide(folder, sections=["purpos"], text={"desing": "x"}, not_submitted={"reasons": [{"reason": 8}]})
    assert all(part in str(raised.value) for part in ("Did you mean purpose?", "Did you mean design?", "cannot be 8"))
    with pytest.raises(SpecError, match="about study X2, but the data are from X1"):
        guide(folder, study="X2")
    with pytest.raises(SpecError, match="no readable SDTM dataset of subjects"):
        guide(study(tmp_path / "adam", adsl=DM))
    assert cli("guide", tmp_path / "nowhere").exit_code == 2


def test_a_draft_then_prose_then_a_new_data_cut(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study(Path("cut 1"), dm=DM, ae=events("2021-13"))
    study(Path("cut 2"), dm=DM, ae=events("2021-13", "21"))
    first = cli("guide", "cut 1")
    assert first.exit_code == 0 and "text.design" in first.output
    assert "Overview" in str(PdfReader("outputs/csdrg.pdf").outline)

    spec = Path("outputs/csdrg.yaml")
    before, _, after = spec.read_text(encoding="utf-8").partition('rule: "date-invalid"')
    prose = before.replace('design: ""', "design: Crossover {a} <b> ≥ 2 weeks.") + 'rule: "date-invalid"'
    prose += after.replace('explanation: ""', "explanation: As collected.", 1)
    spec.write_text(prose, encoding="utf-8")
    second = cli("guide", "cut 2", "--format", "docx")
    assert second.exit_code == 0 and "text.design" not in second.output
    assert "The count was 1 when this was explained, and is now 2." in second.stderr
    assert spec.read_text(encoding="utf-8") == prose

    word = docx.Document("outputs/csdrg.docx")
    styles = {" ".join(paragraph.text.split()): paragraph.style.name for paragraph in word.paragraphs}
    assert styles["2.2 Protocol Design"] == "Heading 2" and "Crossover {a} <b> ≥ 2 weeks." in styles
    assert any(row.cells[-1].text.startswith("As collected.") for table in word.tables for row in table.rows)
