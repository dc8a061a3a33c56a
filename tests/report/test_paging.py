"""The planned pages. test_printed_pages.py holds a word processor to them."""

import random
from dataclasses import replace

import pytest
from tests.support.documents import ARMS, adverse_events, display, mixed, phrase

from trialsql.errors import OutputError
from trialsql.report.document import Column, Document, Heading, Paragraph, ReportTable, Row
from trialsql.report.layout.elements import Grid, Text
from trialsql.report.layout.fonts import Font
from trialsql.report.layout.plan import lay_out


def pages(document):
    return lay_out([document])[0].pages


def grids(document):
    return [element for page in pages(document) for element in page if isinstance(element, Grid)]


def labels(document):
    return [[row.cells[0].text for row in grid.rows] for grid in grids(document)]


def texts(page):
    return [element.text for element in page if isinstance(element, Text) and element.text]


def test_a_broken_block_is_continued_and_no_parent_is_stranded():
    rows = ["SOC 1", *(f"  A{n}" for n in range(3)), "SOC 2", *(f"  B{n}" for n in range(6))]
    assert labels(display(rows, rows=5)) == [
        ["SOC 1", "A0", "A1", "A2"],
        ["SOC 2", "B0", "B1", "B2", "B3"],
        ["SOC 2 (continued)", "B4", "B5"],
    ]


def test_every_broken_level_is_continued_without_its_numbers():
    document = display(["SOC", "  PT", "    G1", "    G2", "    G3"], rows=4)
    assert labels(document)[1] == ["SOC (continued)", "PT (continued)", "G3"]
    assert [row.cells[1].text for row in grids(document)[1].rows] == ["", "", "1 (1.2)"]


def test_a_block_moves_whole_unless_the_page_would_be_mostly_empty():
    block = ["B", "  1", "  2", "  3", "  4", "  5"]
    assert labels(display(["A", "  a", "  b", *block], rows=6))[0] == ["A", "a", "b"]
    assert labels(display(["Any", *block], rows=6))[0] == ["Any", "B", "1", "2", "3", "4"]


@pytest.mark.parametrize("seed", range(40))
def test_any_hierarchy_keeps_each_row_once_under_its_parents(seed):
    chance = random.Random(seed)
    rows, path, parents = [], [], {}
    for number in range(chance.randint(1, 120)):
        path = path[: chance.randint(0, min(len(path), 3))]
        label = f"{number} {phrase(chance, 1, 30)}"
        parents[label] = path
        rows.append(Row([label, "1"], len(path)))
        path = [*path, label]
    most = chance.choice([None, 4, 5, 9])
    seen = []
    for page in labels(display(rows, rows=most, font_size=chance.choice([7, 9, 12]))):
        own = [label for label in page if label in parents]
        assert page == [f"{parent} (continued)" for parent in parents[own[0]]] + own
        assert len(page) <= (most or 99)
        assert not any(own[-1] in above for above in parents.values())
        seen += own
    assert seen == list(parents)


def test_too_many_arms_continue_with_the_stub_and_whole_arms():
    arms = [f"Arm {number}\n(N=86)" for number in range(9)]
    found = grids(adverse_events(1, arms, split=True))
    across = [[(cell.text, frame.span) for cell, frame in zip(*grid.head[0][:2], strict=True)][1:] for grid in found]
    assert len(across) > 1
    assert [over for page in across for over in page] == [*((arm, 3) for arm in arms), ("High Dose - Placebo", 2)]
    assert len({(grid.widths[0], *(row.cells[0].text for row in grid.rows)) for grid in found}) == 1
    assert all(sum(grid.widths) == pytest.approx(9 * 72) for grid in found)


def test_a_listing_cuts_long_words_before_it_parts_its_columns():
    columns = [Column("OID") for _ in range(9)]
    assert len(grids(display([Row(["MT.ADSL." * 9] * 9)], columns))) == 1


def test_no_page_has_more_columns_than_word_allows():
    document = display([Row(["x"] * 90)], [Column("x")] * 90, size="legal", font_size=5, margin=0.2)
    assert max(len(grid.widths) for grid in grids(document)) <= 63


def test_runs_of_spaces_and_dashes_do_not_stall_the_layout():
    cells = [" " * 50_000, "-" * 50_000, "--------- " * 5 + "words"]
    assert len(labels(display([Row([cell, cell]) for cell in cells]))) > 1


def test_given_widths_are_shares_of_the_page():
    (grid,) = grids(display([Row(["a", "b"])], [Column("A", width=1), Column("B", width=2)]))
    assert grid.widths == pytest.approx([3 * 72, 6 * 72])


def test_small_tables_share_pages_and_stay_whole():
    document = mixed(font_size=11)
    assert [len(rows) for rows in labels(document)] == [3] * 5
    assert len(pages(document)) in (2, 3)


def test_page_rows_counts_all_the_tables_on_a_page():
    counts = [sum(isinstance(element, Grid) for element in page) for page in pages(mixed(rows=7))]
    assert counts[:3] == [2, 2, 1]


def test_a_subgroup_starts_a_page_and_repeats_its_caption():
    document = display(["a", "b", "c"], rows=2)
    tables = [replace(document.blocks[0], caption=sex, new_page=True) for sex in ("Female", "Male")]
    captions = [texts(page)[2] for page in pages(replace(document, blocks=tables))]
    assert captions == ["Female", "Female (continued)", "Male", "Male (continued)"]


def test_a_heading_goes_to_the_next_page_with_its_table():
    table = display(["a"] * 20).blocks[0]
    assert [texts(page) for page in pages(Document("T", [], [table, Heading("Next"), table]))] == [["T"], ["T", "Next"]]


def test_a_note_stays_under_its_table():
    for count in range(25, 35):
        document = Document("T", [], [display(["a"] * count).blocks[0], Paragraph("Ties: Breslow.", "note")])
        assert any(isinstance(element, Grid) for element in pages(document)[-1])


def test_an_empty_table_keeps_its_headers():
    (grid,) = grids(display([]))
    assert [cell.text for cell in grid.head[0].cells] == ["Term", ARMS[0]]
    assert grid.rows[0].cells[0].text == "No data to report."


def test_a_cell_or_paragraph_taller_than_a_page_loses_no_word():
    words = [f"w{number}" for number in range(4000)]
    table = ReportTable([Column("Rule"), Column("Message")], [Row(["R1", " ".join(words)])])
    found = grids(Document("T", [], [table]))
    assert len(found) > 1
    assert " ".join(row.cells[1].text for grid in found for row in grid.rows).split() == words
    found = pages(Document("T", [], [Paragraph(" ".join(words * 2))]))
    assert len(found) > 1
    assert " ".join(texts(page)[1] for page in found).split() == words * 2


def test_no_space_is_left_before_a_line_break():
    for text in ("full line \nnext", "word " * 4000):
        assert " \n" not in "".join(label for page in labels(display([Row([text, "1"])])) for label in page)


def test_no_room_is_an_error():
    with pytest.raises(OutputError, match=r"footnotes leave no room on the page in Table 1\. Shorten"):
        pages(display(["a"], footnotes=["note"] * 60))
    with pytest.raises(OutputError, match="column headers and footnotes leave no room"):
        pages(display(["a"], [Column("x\n" * 60), Column("n")]))
    with pytest.raises(OutputError, match=r"Set page\.rows to 3 or more"):
        pages(display(["a", "  b", "    c"], rows=2))


def test_widths_are_the_fonts_published_advances():
    assert Font("Courier New", 10).width("Wil") == pytest.approx(18, abs=0.1)
    assert Font("Times New Roman", 10).width("Wi1") == pytest.approx(9.44 + 2.78 + 5)
    assert Font("Arial", 10).width("Wi1") == pytest.approx(9.44 + 2.22 + 5.56)
    assert Font("Arial", 10).width("頭") >= 10
    assert Font("Unheard Of", 10).width("Nausea") > Font("Arial", 10).width("Nausea")


def test_lines_break_at_spaces_and_inside_a_word_only_if_it_is_too_long():
    assert Font("Courier New", 10).wrap("ab cd efghijklm n\n\no", 32) == ["ab cd", "efghi", "jklm", "n", "", "o"]
