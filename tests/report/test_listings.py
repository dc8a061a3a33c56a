"""Keys, panels, groups, headings and marks, on the planned pages and in the other formats."""

import io
import random
from zipfile import ZipFile

import pytest
from lxml import html

from trialsql.report.document import Column, Document, Figure, Paragraph, ReportTable, Row
from trialsql.report.layout.elements import Grid, Picture, Text
from trialsql.report.layout.plan import lay_out
from trialsql.report.plots.forest import ForestPlot
from trialsql.report.render import render
from trialsql.spec.page import Page

KEYED = [Column("Subject", key=True), Column("Visit", key=True), Column("Value")]
PLAIN = [Column("Term"), Column("n", "decimal")]


def document(columns, rows, page=None, **more):
    return Document("T", [], [ReportTable(columns, rows, **more)], page=Page(**page or {}))


def grids(document):
    return [element for element in lay_out([document])[0].elements() if isinstance(element, Grid)]


def printed(document):
    return [["|".join(cell.text for cell in row.cells) for row in grid.rows] for grid in grids(document)]


def part(document, output_format, name):
    return ZipFile(io.BytesIO(render([document], output_format))).read(name).decode()


def test_keys_print_again_at_the_top_of_a_page_and_when_an_earlier_key_changes():
    rows = [Row([subject, "Week 2", str(n)]) for n, subject in enumerate(["S1"] * 5 + ["S2"])]
    listing = document(KEYED, rows, {"rows": 3}, listing=True)
    assert printed(listing) == [["S1|Week 2|0", "||1", "||2"], ["S1|Week 2|3", "||4", "S2|Week 2|5"]]
    cells = html.fromstring(render([listing], "html")).xpath("//tbody/tr/td[2]")
    assert [cell.text for cell in cells] == ["Week 2", None, None, None, None, "Week 2"]


def test_panels_repeat_the_key_and_have_the_same_rows():
    columns = [Column("Subject", key=True), *(Column(f"Date {n}") for n in range(30))]
    rows = [Row([f"S{n}", *(f"2024-01-{day + 1:02}" for day in range(30))]) for n in range(3)]
    found = grids(document(columns, rows, {"font": "Courier New"}, listing=True, stub_columns=0))
    assert len(found) > 1
    assert all([row.cells[0].text for row in grid.rows] == ["S0", "S1", "S2"] for grid in found)
    assert [cell.text for grid in found for cell in grid.rows[0].cells[1:]] == rows[0].cells[1:]
    assert {cell.lines for grid in found for row in grid.rows for cell in row.cells} == {1}


def test_wrapped_text_is_counted_in_lines_and_hangs():
    texts = ["nine long " * 20, "w" * 45, "one\ntwo"]
    # 20 characters of 9-point Courier are 1.5 inches, and the padding and the hanging indent take the rest.
    columns = [Column("Subject", key=True), Column("Text", inches=1.7)]
    (grid,) = grids(document(columns, [Row(["S1", text]) for text in texts], {"font": "Courier New"}, listing=True))
    assert grid.widths == pytest.approx([7.3 * 72, 1.7 * 72])
    assert [(row.cells[1].text, row.cells[1].lines) for row in grid.rows] == list(zip(texts, [10, 3, 2], strict=True))
    assert grid.rows[0].cells[1].hanging > 0
    assert grid.rows[0].height > 10 * grid.style.leading


@pytest.mark.parametrize("seed", range(12))
def test_any_listing_reads_back_from_each_page_alone_and_fits_it(seed):
    chance = random.Random(seed)
    records = sorted(
        (chance.choice("AB"), "subject " * chance.choice([1, 25]), f"V{chance.randint(1, 2)}", f"{n} " + "text " * 20)
        for n in range(chance.randint(1, 90))
    )
    rows = [Row(record[1:], group=record[0]) for record in records]
    (layout,) = lay_out([document(KEYED, rows, listing=seed % 3 > 0, group_pages=seed % 2 == 1)])
    read = []
    for page in layout.pages:
        assert sum(element.height(layout.paper.text_width) for element in page) <= layout.paper.text_height
        *above, grid = (element for element in page if isinstance(element, Text | Grid))
        group, subject, visit = above[-1].text[0], None, None
        for row in grid.rows:
            if row.heading:
                group, subject, visit = row.cells[0].text[0], None, None
                continue
            if row.cells[0].text:
                subject, visit = row.cells[0].text, None
            visit = row.cells[1].text or visit
            read.append((group, subject, visit, row.cells[2].text))
    assert read == records


def test_a_record_taller_than_a_page_keeps_its_keys_on_each():
    pages = printed(document(KEYED, [Row(["S1", "V1", "word " * 3000])], listing=True))
    assert len(pages) > 1
    assert all(page[0].startswith("S1|V1|word") for page in pages)


def test_the_rows_of_one_label_stay_together():
    rows = [Row([name, "", statistic]) for name in ("Age", "Weight") for statistic in ("n", "Mean", "SD")]
    assert [len(page) for page in printed(document(KEYED, rows, {"rows": 4}))] == [3, 3]


def test_groups_flow_or_start_pages():
    rows = [Row([f"{group}{n}", "1"], group=group) for group, count in (("A", 1), ("B", 4)) for n in range(count)]
    assert printed(document(PLAIN, rows, {"rows": 5})) == [
        ["A", "A0|1", "B", "B0|1", "B1|1"],
        ["B (continued)", "B2|1", "B3|1"],
    ]
    paged = document(PLAIN, rows, {"rows": 3}, group_pages=True)
    assert printed(paged) == [["A0|1"], ["B0|1", "B1|1", "B2|1"], ["B3|1"]]
    lines = [[text.text for text in page if isinstance(text, Text)][-1] for page in lay_out([paged])[0].pages]
    assert lines == ["A", "B", "B (continued)"]


def test_a_heading_spans_the_table_widens_no_column_and_stays_with_the_next_row():
    heading = "A heading of many words " * 3
    rows = [Row(["a", "1"]), Row(["b", "2"]), Row([heading], heading=True), Row(["c", "3"])]
    table = document(PLAIN, rows, {"rows": 3})
    assert printed(table) == [["a|1", "b|2"], [heading, "c|3"]]
    assert grids(table)[1].rows[0].frames[0].span == 2
    assert grids(table)[0].widths == grids(document(PLAIN, rows[:2]))[0].widths


def test_marks_are_raised_only_in_marked_rows_and_columns():
    columns = [Column("Term^{a}", spanners=("Arm^{b}",), marked=True), Column("n^{x}", "decimal")]
    table = document(columns, [Row(["Age^{c}", "0.03^{d}"], marked=True), Row(["Data^{y}", "1"])])
    assert html.fromstring(render([table], "html")).xpath("//sup/text()") == ["b", "a", "c", "d"]
    assert render([table], "rtf").count(rb"\super ") == 4
    assert part(table, "docx", "word/document.xml").count("superscript") == 4
    strings = part(table, "xlsx", "xl/sharedStrings.xml")
    assert all(text in strings for text in ("Term[a]", "Arm[b]", "Age[c]", "0.03[d]", "Data^{y}"))


def test_an_in_text_table_is_one_table_without_page_furniture():
    rows = [Row([f"Term {n}", "1"]) for n in range(200)]
    body = part(document(PLAIN, rows, {"header": "Sponsor", "rows": 5}), "intext.docx", "word/document.xml")
    assert (body.count("<w:tbl>"), body.count("<w:tblHeader/>"), body.count("<w:tr>")) == (1, 1, 201)
    assert not any(text in body for text in ("Sponsor", "Page 1", "pageBreakBefore", "landscape"))


def test_a_figure_on_its_own_page_shares_it_only_with_its_note():
    table, figure = ReportTable(PLAIN, [Row(["a", "1"])]), Figure("f", ForestPlot([], ""), aspect=0.2, own_page=True)
    pages = lay_out([Document("T", [], [table, figure, Paragraph("Note", "note"), table])])[0].pages
    assert [[type(each) for each in page if isinstance(each, Grid | Picture)] for page in pages] == [
        [Grid],
        [Picture],
        [Grid],
    ]
    assert any(isinstance(each, Text) and each.text == "Note" for each in pages[1])


def test_labels_wrap_before_arms_move_to_a_further_page():
    # Seven such cells leave the terms less than their usual share.
    columns = [Column("Term"), *(Column(f"Arm {n}", "decimal") for n in range(7))]
    (grid,) = grids(document(columns, [Row(["A LONG TERM " * 4, *["165 (75.6%)"] * 7])], {"font": "Courier New"}))
    assert grid.rows[0].cells[0].lines > 1
