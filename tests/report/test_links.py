"""A row's first cell leads to a heading."""

import re
from io import BytesIO
from zipfile import ZipFile

from pypdf import PdfReader

from trialsql.report.document import Column, Document, Heading, ReportTable, Row
from trialsql.report.render import render

TABLE = ReportTable(
    [Column("Dataset"), Column("Class")], [Row(["AE", "Events"], link="dataset-AE"), Row(["CM", "Other"])]
)
# The heading is too deep for the contents, so only the table links to it.
DOCUMENT = Document("guide", ["Guide"], [TABLE, Heading("AE", 4, anchor="dataset-AE", new_page=True)], layout="prose")


def test_a_link_in_html():
    page = render([DOCUMENT], "html").decode()
    assert '<a href="#dataset-AE">AE</a>' in page and 'id="dataset-AE"' in page and "<td>CM</td>" in page


def test_a_link_in_docx():
    body = ZipFile(BytesIO(render([DOCUMENT], "docx"))).read("word/document.xml").decode()
    assert re.findall(r'<w:hyperlink w:anchor="(\w+)"', body) == ["dataset_AE"] and 'w:name="dataset_AE"' in body


def test_a_link_in_rtf():
    text = render([DOCUMENT], "rtf").decode()
    assert text.count(r'HYPERLINK \\l "dataset_AE"') == 1 and r"\bkmkstart dataset_AE" in text


def test_a_link_in_pdf():
    reader = PdfReader(BytesIO(render([DOCUMENT], "pdf")))
    (link,) = (note.get_object() for note in reader.pages[1]["/Annots"])
    assert reader.get_destination_page_number(reader.named_destinations[link["/Dest"]]) == 2
