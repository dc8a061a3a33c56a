"""Each format read back by a reader that is not ours."""

import io
import zipfile
from dataclasses import replace

import docx
import pytest
from lxml import etree, html
from pypdf import PdfReader
from python_calamine import CalamineWorkbook
from tests.support.documents import HOSTILE, adverse_events, display, everywhere, guide, mixed

from trialsql.manifest import ManifestEntry
from trialsql.report.document import Column, Document, ReportTable, Row
from trialsql.report.index import render_index
from trialsql.report.render import FORMATS, render
from trialsql.report.text import preview
from trialsql.spec.page import Page

PLACES = ("title", "heading", "paragraph", "item", "caption", "spanner", "label", "cell", "footnote")


def part(package, name):
    return etree.fromstring(zipfile.ZipFile(io.BytesIO(package)).read(name))


def sheets(document):
    book = CalamineWorkbook.from_filelike(io.BytesIO(render([document], "xlsx")))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def strings(document, output_format):
    if output_format == "xlsx":
        return [cell for rows in sheets(document).values() for row in rows for cell in row]
    content = render([document], output_format)
    if output_format == "html":
        return list(html.fromstring(content).body.itertext())
    return ["".join(paragraph.itertext()) for paragraph in part(content, "word/document.xml").iter("{*}p")]


def test_rtf_is_ascii_with_signed_unicode_escapes():
    rtf = render([display(["Sjögren ≥3 頭 𠮷"])], "rtf").decode("ascii")
    assert r"\uc1" in rtf
    assert r"Sj\u246?gren \u8805?3 \u-26579? \u-10174?\u-8265?" in rtf


def test_rtf_escapes_its_own_syntax_and_nothing_else():
    rtf = render([display(["Pain {left} }", "a\xa0Ear & labyrinth <5%"], footnotes=[r"C:\tables\new"])], "rtf").decode()
    assert r"Pain \{left\} \}" in rtf
    assert r"C:\\tables\\new" in rtf
    assert r"a\u160?Ear & labyrinth <5%" in rtf


def test_only_the_marker_is_raised_and_never_in_a_cell():
    document = display(["x^{b} y^2"], footer=["t_ae_soc.py^{a}"])
    rtf = render([document], "rtf").decode()
    assert r"t_ae_soc.py{\super a}" in rtf
    assert rtf.count(r"\super") == 1
    assert r"\sub" not in rtf
    assert [sup.text for sup in html.fromstring(render([document], "html")).iter("sup")] == ["a"]
    paragraphs = docx.Document(io.BytesIO(render([document], "docx"))).paragraphs
    assert [(run.text, run.font.superscript) for run in paragraphs[-1].runs] == [("t_ae_soc.py", None), ("a", True)]


@pytest.mark.parametrize("layout", ["display", "prose"])
@pytest.mark.parametrize("output_format", ["html", "docx", "xlsx"])
def test_hostile_text_reads_back_unchanged(output_format, layout):
    found = strings(everywhere(HOSTILE, layout), output_format)
    for text in HOSTILE:
        for place in PLACES:
            assert any(f"{text} {place}" in string for string in found), (text, place)


@pytest.mark.parametrize("output_format", FORMATS)
def test_control_characters_become_visible_signs(output_format, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")

    def rendered(text):
        return render([everywhere([text]), everywhere([text], "prose")], output_format)

    assert rendered("a\0b\x1b[2Jc\td\ud800\uffff") == rendered("a␀b␛[2Jc d\ufffd\ufffd")


@pytest.mark.parametrize("output_format", FORMATS)
def test_the_same_input_gives_the_same_bytes(output_format, monkeypatch):
    documents = [mixed(), guide(1)]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    first = render(documents, output_format)
    monkeypatch.setattr("time.time", lambda: 1e9)
    assert render(documents, output_format) == first
    if output_format == "pdf":
        assert PdfReader(io.BytesIO(first)).metadata.creation_date.isoformat() == "2023-11-14T22:13:20+00:00"
    if output_format in ("docx", "xlsx"):
        assert part(first, "docProps/core.xml").findtext("{*}created") == "2023-11-14T22:13:20Z"


def test_a_font_name_is_text_too():
    document = display(["a"], font='x;}{"</style><b>')
    assert rb'\fcharset0 x \}\{"</style><b>;}' in render([document], "rtf")
    assert html.fromstring(render([document], "html")).find(".//article").get("style").count('"') == 2
    assert docx.Document(io.BytesIO(render([document], "docx"))).styles["Normal"].font.name == document.page.font


def test_docx_has_words_own_headings_lists_and_contents():
    content = render([guide(1)], "docx")
    document = docx.Document(io.BytesIO(content))
    styles = {paragraph.text: paragraph.style.name for paragraph in document.paragraphs}
    assert styles["Reviewer's Guide"] == "Title"
    assert (styles["1. Part 1"], styles["1.2 Topic 1-2"]) == ("Heading 1", "Heading 2")
    assert styles["1. Part 1\t3"] == "toc 1"
    assert len(document.inline_shapes) == 1

    body = part(content, "word/document.xml")

    def values(path):
        return body.xpath(path, namespaces=body.nsmap)

    assert values("//w:instrText/text()")[0].strip() == r'TOC \o "1-3" \h'
    assert values("count(//w:fldChar[@w:fldCharType='begin'])") == values("count(//w:fldChar[@w:fldCharType='end'])")
    assert set(values("//w:hyperlink/@w:anchor")) < set(values("//w:bookmarkStart/@w:name"))
    assert values("//w:numId/@w:val") == list("111222333")


def test_html_is_one_file_whose_links_lead_somewhere():
    page = html.fromstring(render([guide(1), mixed()], "html"))
    assert {address[:5] for address in page.xpath("//@src")} == {"data:"}
    assert {address[1:] for address in page.xpath("//@href")} <= set(page.xpath("//@id"))
    assert not page.xpath("//script | //link")


def test_details_stay_out_of_every_format_unless_asked_for():
    document = display([Row(["a", "1"], details={1: ["SUBJ-1"]})])
    assert b"SUBJ-1" not in render([document], "html")
    assert b"SUBJ-1" in render([replace(document, interactive=True)], "html")


def test_in_a_spreadsheet_text_is_never_a_formula_a_link_or_a_number():
    texts = ["=1+1", "{=SUM(A1)}", "+1", "@x", "http://example.org", "<r><t>x</t></r>", "007", "_x0041_"]
    table = ReportTable(
        [Column("=A", spanners=("{=B}",)), Column("n", "decimal", ("{=B}",))], [Row([t, t]) for t in texts]
    )
    document = Document("=id", [], [replace(table, sheet="Data")])
    assert sheets(document)["Data"] == [["{=B}", ""], ["=A", "n"], *([text, text] for text in texts)]
    assert not list(part(render([document], "xlsx"), "xl/worksheets/sheet1.xml").iter("{*}f", "{*}hyperlink"))


def test_each_table_has_a_sheet_with_a_frozen_header_and_a_filter():
    table = ReportTable(
        [Column("Id"), Column("n", "right")], [Row(["1015", "12"]), Row(["1023", "0.50"])], sheet="Findings"
    )
    names = ["Findings", "findings", "a/b:" + "c" * 40, "'History'"]
    document = Document("check", ["Report"], [replace(table, sheet=name) for name in names])
    found = sheets(document)
    assert list(found) == ["Findings", "findings_2", "a b " + "c" * 27, "History_2", "Notes"]
    assert found["Findings"] == [["Id", "n"], ["1015", 12], ["1023", 0.5]]
    sheet = part(render([document], "xlsx"), "xl/worksheets/sheet1.xml")
    assert sheet.find(".//{*}pane").get("ySplit") == "1"
    assert sheet.find("{*}autoFilter").get("ref") == "A1:B3"


def test_a_cell_too_long_for_excel_says_that_it_is_cut():
    assert any(cell.endswith("x [cut: too long for Excel]") for cell in strings(display(["x" * 40_000]), "xlsx"))


def test_the_index_links_files_and_shows_errors():
    files = dict.fromkeys(["T#1 é.rtf", "javascript:x"], "")
    entries = [
        ManifestEntry("T <1>", "T1", titles=["Deaths^{a}"], files=files),
        ManifestEntry("T2", status="failed", errors=["No <b> here."]),
    ]
    page = html.fromstring(render_index(entries))
    assert page.xpath("//@href") == ["./T%231%20%C3%A9.rtf", "./javascript%3Ax"]
    for text in ("T <1>", "1 written, 1 failed", "ERROR: No <b> here."):
        assert text in page.text_content()


def test_the_preview_lines_numbers_up():
    rows = [Row(["Cardiac", "12 (14.0)"]), Row(["頭痛\x1b", "5 (5.8)"], 1), Row(["Rash", "0"], 1)]
    assert preview(display(rows, footnotes=["^{a} Note"]), 80).splitlines() == [
        "Table 1",
        "Adverse Events",
        "",
        "------------------",
        "          Placebo",
        "Term      (N=86)",
        "------------------",
        "Cardiac  12 (14.0)",
        "  頭痛␛   5  (5.8)",
        "  Rash    0",
        "------------------",
        "[a] Note",
    ]


def test_the_preview_says_what_it_leaves_out():
    assert "... 1,970 more rows are in the output files" in preview(display(["a"] * 2000))
    wide = preview(adverse_events(split=True, longest=20), 80)
    assert max(map(len, wide.splitlines())) <= 80
    assert "more columns are in the output files" in wide
    assert len(preview(guide(30), 80).splitlines()) < 110


@pytest.mark.parametrize("layout", ["display", "prose"])
def test_a_document_with_next_to_nothing_renders(layout):
    for blocks in ([], [ReportTable([], [])], [ReportTable([Column(""), Column("")], [Row([]), Row(["only"])])]):
        document = Document("Bare", [], blocks, page=Page(), layout=layout)
        assert preview(document).startswith("Bare")
        assert "Bare" in PdfReader(io.BytesIO(render([document], "pdf"))).pages[0].extract_text()
        assert b" Bare" in render([document], "rtf")
        assert all("Bare" in strings(document, name) for name in ("html", "docx", "xlsx"))
