import pytest
import xlsxwriter
from tests.support.exchange import adam, counts  # noqa: F401
from tests.support.studies import cli

import trialsql
from trialsql.errors import TrialSQLError
from trialsql.spec.sheet import read_specs

ROWS = [
    ["TableID", "Title", "Indata", "Where", "AnalVar", "FreqThreshold", "Total", "Comments"],
    ["T1", "Events # Safety", "adae", "TRTEMFL = 'Y'", "AESOC@alpha # AEDECOD", "0.3", "Y", "by Monday"],
]
VALUES = {
    "kind": "occurrence",
    "id": "T1",
    "title": ["Events", "Safety"],
    "data": "adae",
    "where": "TRTEMFL = 'Y'",
    "levels": [{"var": "AESOC", "alpha": True}, {"var": "AEDECOD"}],
    "threshold": "0.3",
    "total": True,
}


def saved(folder, text):
    (folder / "specs.csv").write_text(text, encoding="utf-8")
    return folder / "specs.csv"


def test_a_row_runs_on_the_datasets_beside_it(adam):  # noqa: F811
    result = trialsql.run(saved(adam, "\n".join(",".join(row) for row in ROWS)))
    assert list(counts(result).values()) == [[2, 2, 4], [1, 2, 3], [1, 1, 2], [0, 1, 1]]


def test_a_workbook_with_a_cover_a_title_and_typed_cells(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "specs.xlsx") as book:
        book.add_worksheet("Cover").write(0, 0, "Study X")
        sheet = book.add_worksheet("Tables")
        sheet.write(0, 0, "Table list")
        sheet.write_row(2, 1, ["ID", "Title 1", "Title 2", "data", "WHERE ", "Levels", "Threshold", "Total"])
        sheet.write_row(4, 1, ["T1", "Events", "Safety", "adae", "TRTEMFL = 'Y'", "AESOC@alpha\nAEDECOD", 0.3, True])
    found = read_specs(tmp_path / "specs.xlsx")
    assert [raw.values for raw in found.specs] == [VALUES]
    assert found.specs[0].places[()] == "sheet Tables, row 5"
    assert "sheet Cover" in found.skipped[0]


def test_an_error_cell_does_not_pass_for_no_filter(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "specs.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "data", "where"])
        sheet.write_row(1, 0, ["T1", "adae"])
        sheet.write_formula(1, 2, "=NA()", None, "#N/A")
    with pytest.raises(TrialSQLError, match="A cell holds an error"):
        read_specs(tmp_path / "specs.xlsx")


@pytest.mark.parametrize("threshold", ["0,3", "30%", "30,0 %"])
def test_proportions_as_excel_saves_them(threshold, tmp_path):
    (raw,) = read_specs(saved(tmp_path, f"id;data;threshold\nT1;adae;{threshold}")).specs
    assert float(raw.values["threshold"]) == 0.3


def test_a_no_break_space_stays_only_in_titles(tmp_path):
    (raw,) = read_specs(saved(tmp_path, "id;data;title;where\nT1;adae;5\xa0mg;TRTA = 'Low\xa0Dose'")).specs
    assert (raw.values["title"], raw.values["where"]) == (["5\xa0mg"], "TRTA = 'Low Dose'")


def test_structured_values(tmp_path):
    text = "id;data;compare.control;Compare.Tests;total;footnote\nT1;adae;B;[fisher];{Both: [A, 1.10]};[a] Note # [b]"
    (raw,) = read_specs(saved(tmp_path, text)).specs
    assert raw.values["compare"] == {"control": "B", "tests": ["fisher"]}
    assert (raw.values["total"], raw.values["footnotes"]) == ({"Both": ["A", "1.10"]}, ["[a] Note", "[b]"])


def test_study_yaml_names_the_library_before_the_folder_does(adam, tmp_path):  # noqa: F811
    (tmp_path / "study.yaml").write_text("libraries: {adam: adam}", encoding="utf-8")
    assert counts(trialsql.run(saved(tmp_path, "id,data,levels\nT1,adam.adae,AESOC")))["Skin"] == [1, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("USUBJID,AGE\nS1,30", "It holds no specs"),
        ("id,data,levels\n", "It holds no specs"),
        ("id,data,where,WHERE\nT1,adae,a,b", "line 1: Two columns give where"),
        ("id,data,TableID\nT1,adae,T2", "line 1: Two columns give id"),
        ("id,,data\nT1,AESER = 'Y',adae", "line 2: The column that holds .* has no heading"),
        ("id,data,levels,wher\n\nT1,adae,AESOC,x", "line 3: wher is not a known key. Did you mean where"),
        ("id,data,levels\nT1,adae,[AESOC", "line 2: .* is not a list or a mapping"),
        ("id;data;levels\nT1;adae;[&a [x], *a]", "is not a list or a mapping"),
        ("id,data,levels,compare,compare.control\nT1,adae,AESOC,A,B", "both whole and in parts"),
    ],
)
def test_faults_are_located(text, message, adam):  # noqa: F811
    with pytest.raises(TrialSQLError, match=message):
        trialsql.run(saved(adam, text))


def test_a_wrong_heading_refuses_every_row_but_reads_the_data_only_for_the_first(adam):  # noqa: F811
    rows = "".join(f"T{number},adae,NOSUCH,red\n" for number in range(60))
    done = cli("run", saved(adam, f"id,data,levels,colour\n{rows}"), "--jobs", "1", "--out", adam / "outputs")
    assert done.exit_code == 2
    assert done.stderr.count("colour is not a known key") == 60
    assert sum("NOSUCH" in line for line in done.stderr.splitlines()) == 20
