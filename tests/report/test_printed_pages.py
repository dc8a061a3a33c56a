"""RTF and DOCX as LibreOffice prints them, and our own PDF, against the plan."""

import io
import random
import re
import subprocess
from dataclasses import replace
from zipfile import ZipFile

import pytest
from lxml import etree
from pypdf import PdfReader
from tests.support.documents import ARMS, HOSTILE, adverse_events, display, everywhere, guide, mixed, phrase
from tests.support.outside import program
from tests.support.pages import page_texts, to_pdf

from trialsql.report.document import Column, Document, ReportTable, Row
from trialsql.report.layout.plan import lay_out
from trialsql.report.render import render
from trialsql.spec.page import Page

pytestmark = pytest.mark.slow

FORMATS = ["rtf", "docx", "pdf"]
NOTES = [f"Footnote {number}." for number in range(1, 5)]
NUMBERS = ["100 (100.0)", "5 (5.8)", "0", "12 (14.0)"]


def three_line_terms(font):
    chance = random.Random(4)
    rows = [Row([f"Term{n} {phrase(chance, 14, 14)}", *["12 (14.0)"] * 3]) for n in range(60)]
    columns = [Column("Term", width=1.2), *(Column(arm, "decimal", width=0.6) for arm in ARMS)]
    return display(rows, columns, id=f"Table {font}", footnotes=NOTES, font=font)


DISPLAYS = [
    *map(three_line_terms, ["Times New Roman", "Courier New", "Arial", "Unheard Of"]),
    display(["頭痛および悪心、" * 12, "Тошнота и рвота " * 9, "W" * 200] * 9, id="Scripts", footnotes=NOTES),
    adverse_events(2, ARMS * 3, split=True, grades=["Mild"], size="a4", orientation="portrait", footer=["t_ae.py"]),
    mixed(font="Arial", font_size=10.5, margin=0.5, header=["Sponsor", "Protocol"]),
]
LISTING = Document(
    "Listing",
    [],
    [
        ReportTable(
            [Column("Subject", key=True), Column("Visit", key=True), Column("Comment", inches=1.5)],
            [Row([f"S{n // 7}", f"Week {n // 3 % 9}", "#" * 45 + "\nnext line"]) for n in range(40)],
            listing=True,
        )
    ],
    page=Page(
        header={"left": "Sponsor", "center": "Draft", "right": "Cut-off {cutoff}"},
        footer={"left": "Source", "right": "{page}/{pages}"},
        fields={"cutoff": "2024-03-01"},
    ),
)
DOCUMENTS = {
    "listing": [LISTING],
    "displays": DISPLAYS,
    "joined": [display(["a"] * 4, id="First", rows=2), display(["b"] * 6, id="Second", rows=2)],
    "numbers": [
        display([Row(["x", text]) for text in NUMBERS], [Column(""), Column("", "decimal")], font=font)
        for font in ("Times New Roman", "Courier New", "Arial")
    ],
    "guide": [guide()],
    "hostile": [everywhere(HOSTILE[:-1], layout) for layout in ("prose", "display")],
}


@pytest.fixture(scope="module")
def printed():
    files = {
        f"{name}.{suffix}": render(documents, suffix) for name, documents in DOCUMENTS.items() for suffix in FORMATS
    }
    return files | to_pdf({name: content for name, content in files.items() if not name.endswith(".pdf")})


@pytest.mark.parametrize("suffix", FORMATS)
def test_rendered_pages_equal_planned_pages(printed, suffix):
    planned = [
        (layout.document, f"Page {number} of {layout.page_count}")
        for layout in lay_out(DISPLAYS)[1:]
        for number in range(1, layout.page_count + 1)
    ]
    _contents, *pages = page_texts(printed[f"displays.{suffix}"])
    assert len(pages) == len(planned)
    for page, (document, numbering) in zip(pages, planned, strict=True):
        assert numbering in page
        assert document.id in page
        assert document.footnotes[-1] in page
        assert "Term" in page or "Curves" in page
    assert re.findall(r"Term(\d+)", "\n".join(pages)) == [str(number) for number in range(60)] * 4


def test_the_long_table_has_terms_of_three_lines():
    grid = next(element for element in lay_out(DISPLAYS[:1])[0].elements() if element.kind == "grid")
    assert 3 in {row.cells[0].lines for row in grid.rows}


@pytest.mark.parametrize("suffix", FORMATS)
def test_joined_tables_number_their_own_pages_and_have_bookmarks(printed, suffix):
    pdf = printed[f"joined.{suffix}"]
    assert [re.search(r"Page (\d of \d)", page)[1] for page in page_texts(pdf)] == [
        "1 of 1",
        *("1 of 2", "2 of 2"),
        *("1 of 3", "2 of 3", "3 of 3"),
    ]
    reader = PdfReader(io.BytesIO(pdf))
    marks = [(mark.title.split(":")[0], reader.get_destination_page_number(mark)) for mark in reader.outline]
    assert marks == [("Contents", 0), ("First", 1), ("Second", 3)]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_joined_file_starts_with_contents_that_give_each_tables_page(printed, suffix):
    pdf = printed[f"joined.{suffix}"]
    assert re.findall(r"^(First|Second)\b.*?(\d+)$", page_texts(pdf)[0], re.MULTILINE) == [
        ("First", "2"),
        ("Second", "4"),
    ]


def test_the_links_of_the_contents_lead_to_each_table(printed):
    reader = PdfReader(io.BytesIO(printed["joined.pdf"]))
    names = [link.get_object()["/A"]["/D"] for link in reader.pages[0].annotations]
    assert {reader.get_destination_page_number(reader.named_destinations[name]) for name in names} == {1, 3}
    rtf = render(DOCUMENTS["joined"], "rtf").decode()
    docx = ZipFile(io.BytesIO(render(DOCUMENTS["joined"], "docx"))).read("word/document.xml").decode()
    for name in ("First", "Second"):
        assert 0 < rtf.find(rf'HYPERLINK \\l "{name}"') < rtf.find(rf"\bkmkstart {name}")
        assert 0 < docx.find(f'w:anchor="{name}"') < docx.find(f'w:name="{name}"')


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_listing_prints_on_its_planned_pages_between_its_header_and_footer(printed, suffix):
    pages = page_texts(printed[f"listing.{suffix}"])
    assert len(pages) == lay_out([LISTING])[0].page_count > 2
    for number, page in enumerate(pages, 1):
        lines = page.splitlines()
        assert lines[0].split() == ["Sponsor", "Draft", "Cut-off", "2024-03-01"]
        assert lines[-1].split() == ["Source", f"{number}/{len(pages)}"]
        assert re.search(r"Comment\s+S\d+ Week \d", page)
    assert "".join(pages).count("#") == 45 * 40


@pytest.mark.parametrize("suffix", FORMATS)
def test_counts_and_percentages_line_up(printed, suffix):
    command = [program("pdftotext"), "-bbox", "-", "-"]
    boxes = subprocess.run(command, input=printed[f"numbers.{suffix}"], capture_output=True, check=True).stdout
    pages = etree.fromstring(boxes).findall(".//{*}page")[1:]
    assert len(pages) == 3
    for page in pages:
        ends = {word.text: float(word.get("xMax")) for word in page}
        assert [ends["5"], ends["0"], ends["12"]] == pytest.approx([ends["100"]] * 3, abs=0.3)
        assert [ends["(5.8)"], ends["(14.0)"]] == pytest.approx([ends["(100.0)"]] * 2, abs=0.3)


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_contents_give_the_page_of_each_heading(printed, suffix):
    cover, contents, *body = page_texts(printed[f"guide.{suffix}"])
    assert cover == "Reviewer's Guide\nStudy ABC-1"
    entries = re.findall(r"^(.+?) ?\.{4,} ?(\d+)$", contents, re.MULTILINE)
    assert len(entries) == 17
    found = {line: number for number, page in enumerate(body, 3) for line in page.splitlines()}
    misses = [found[heading] - int(page) for heading, page in entries if found[heading] != int(page)]
    # A word processor breaks its own pages, so there the numbers are a forecast.
    assert len(misses) <= (0 if suffix == "pdf" else 3)
    assert set(misses) <= {-1, 1}
    assert body[-1].endswith(f"Page {len(body) + 2} of {len(body) + 2}")
    # LibreOffice 7 ignores RTF's mark for a repeating header.
    assert suffix == "rtf" or all("Dataset Explanation" in page for page in body if "\nAE " in page)


@pytest.mark.parametrize("suffix", FORMATS)
def test_hostile_text_prints_as_typed(printed, suffix):
    text = "".join("".join(page_texts(printed[f"hostile.{suffix}"])).split())
    for hostile in HOSTILE[:-1]:
        for place in ("title", "heading", "paragraph", "item", "caption", "spanner", "label", "cell", "footnote"):
            assert text.count("".join(f"{hostile} {place}".split())) >= 2, (hostile, place)


def test_a_pdf_has_a_named_destination_and_a_bookmark_for_each_heading(printed):
    reader, pages = PdfReader(io.BytesIO(printed["guide.pdf"])), page_texts(printed["guide.pdf"])
    for part in ("1-1", "3-2", "4-3"):
        page = reader.get_destination_page_number(reader.named_destinations[f"MT.AE.{part.replace('-', '')}"])
        assert page > 1
        assert f"Topic {part}" in pages[page]
    assert reader.outline[1].title == "1. Part 1"
    assert [mark.title for mark in reader.outline[2]] == ["1.1 Topic 1-1", "1.2 Topic 1-2", "1.3 Topic 1-3"]


def test_documents_with_the_same_anchors_join():
    short = guide(1)
    pages = page_texts(render([short, replace(short, blocks=[]), short], "pdf"))[1:]
    half = len(pages) // 2
    assert pages[:half] == pages[half + 1 :]


def test_a_long_pdf_set_in_batches_is_the_same_document(monkeypatch):
    documents = [*DOCUMENTS["joined"], guide(1), mixed()]

    def read():
        pdf = render(documents, "pdf")
        reader = PdfReader(io.BytesIO(pdf))
        page_of = reader.get_destination_page_number
        marks = {mark.title: page_of(mark) for mark in reader.outline if not isinstance(mark, list)}
        return page_texts(pdf), {name: page_of(mark) for name, mark in reader.named_destinations.items()}, marks

    texts, destinations, marks = read()
    monkeypatch.setattr("trialsql.report.pdf._CELLS_AT_ONCE", 1)
    batched = read()
    assert batched[:2] == (texts, destinations)
    assert batched[2].items() >= marks.items()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    assert render(documents, "pdf") == render(documents, "pdf")
